"""What counts as the same answer as the release's: keys may be added, and sentences reworded."""

import json
import math
from pathlib import Path

RECORDED = Path(__file__).parent / "recorded"
SENTENCES = ("message", "reason", "remedy")


def recorded(name):
    return json.loads((RECORDED / f"{name}.json").read_text(encoding="utf-8"))


def plain(value):
    """As JSON would hold it, without the wording of sentences. Notes beside an `id` are the user's own, and stay."""
    if isinstance(value, dict):
        worded = SENTENCES if "id" in value else (*SENTENCES, "notes")
        return {key: _unworded(inner) if key in worded else plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _unworded(value):
    if isinstance(value, list | tuple) and all(isinstance(note, str) for note in value):
        return "<sentences>"
    return "<sentence>" if value and isinstance(value, str) else value


def differences(then, now, path=""):
    if isinstance(then, dict) and isinstance(now, dict):
        gone = [f"{path}/{key} is gone" for key in then if key not in now]
        return gone + [line for key in then if key in now for line in differences(then[key], now[key], f"{path}/{key}")]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        pairs = enumerate(zip(then, now, strict=True))
        return [line for index, pair in pairs for line in differences(*pair, f"{path}/{index}")]
    if _is_number(then) and _is_number(now):
        is_same = math.isclose(then, now, rel_tol=1e-8, abs_tol=1e-9)
    else:
        is_same = isinstance(now, type(then)) and then == now
    return [] if is_same else [f"{path} was {then!r}, and is {now!r}"]


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)
