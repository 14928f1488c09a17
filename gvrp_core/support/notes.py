"""What is said of an input. The command names the options that would change it, and a page has controls for them.

A sentence keeps its lengths and speeds as numbers, so that a page can word them in the user's units.
"""

import shlex
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import PlainSerializer, PlainValidator

from gvrp_core.support.text import figure

KM_PER_MILE = 1.609344
_UNITS = {"length": ("km", "mi"), "speed": ("km/h", "mph"), "rate": ("per 100 km", "per 100 mi")}


class Measurement(NamedTuple):
    """An amount is one figure, or a range of two. A rate has the unit of what is used, such as kWh."""

    kind: Literal["length", "speed", "rate"]
    figures: tuple[float, ...]
    decimals: int = 2
    unit: str = ""

    def written(self, in_miles: bool = False) -> str:
        factor = 1 if not in_miles else KM_PER_MILE if self.kind == "rate" else 1 / KM_PER_MILE
        figures = "–".join(figure(factor * value, 1 if in_miles else self.decimals) for value in self.figures)
        return " ".join(filter(None, (figures, self.unit, _UNITS[self.kind][in_miles])))


def length(km: float) -> Measurement:
    return Measurement("length", (float(km),), decimals=1)


def speed(*kmh: float) -> Measurement:
    return Measurement("speed", tuple(map(float, kmh)))


def per_100_km(unit: str, *amounts: float, decimals: int = 2) -> Measurement:
    return Measurement("rate", tuple(map(float, amounts)), decimals, unit)


class Message(str):
    """A message is a string that keeps its lengths and speeds as numbers. It reads in km, and `in_miles` converts it.

    Join messages with `Message` too, since an f-string would lose the numbers.
    """

    parts: tuple[str | Measurement, ...]

    def __new__(cls, *parts: str | Measurement) -> Self:
        flat = tuple(inner for part in parts for inner in (part.parts if isinstance(part, Message) else (part,)))
        message = super().__new__(cls, _written(flat, in_miles=False))
        message.parts = flat
        return message

    @classmethod
    def joined(cls, separator: str, parts: Iterable[str | Measurement]) -> Self:
        return cls(*[piece for part in parts for piece in (separator, part)][1:])

    @property
    def in_miles(self) -> str:
        return _written(self.parts, in_miles=True)


def _written(parts: Iterable[str | Measurement], in_miles: bool) -> str:
    return "".join(part.written(in_miles) if isinstance(part, Measurement) else part for part in parts)


def stored(text: str) -> str | list[Any]:
    """Return a message's parts for JSON. Text without an amount is stored as it is."""
    parts = Message(text).parts
    return list(parts) if any(isinstance(part, Measurement) for part in parts) else str(text)


def restored(value: str | list[Any]) -> str:
    if isinstance(value, str):
        return value
    return Message(
        *(part if isinstance(part, str) else Measurement(part[0], tuple(part[1]), *part[2:]) for part in value)
    )


StoredMessage = Annotated[str, PlainSerializer(stored), PlainValidator(restored)]


class Option(NamedTuple):
    """An option is a command-line flag that answers a fault or a doubt."""

    name: str
    value: str = ""
    key: str = ""  # of an option that takes KEY=VALUE

    def __str__(self) -> str:
        value = f"{self.key}={self.value}" if self.key else self.value
        return f"--{self.name} {shlex.quote(value)}" if value else f"--{self.name}"


def spelt_out(options: Iterable[Option | str]) -> str:
    return " ".join(map(str, options))


def with_options(sentence: str, options: Sequence[Option | str]) -> str:
    """Append the options. Those of one name go together, and all others, or whole answers, are alternatives."""
    runs = groupby(options, key=lambda option: option if isinstance(option, str) else option.name)
    answers = [spelt_out(alike) for _, alike in runs]
    return f"{sentence.removesuffix('.')} ({' or '.join(answers)})." if options else sentence


class Note(str):
    """A note is a string worded as the command prints it, since the API gives notes as strings."""

    words: str  # for a place that shows by itself whether it is a warning
    is_warning: bool  # something may have been misread
    code: str

    def __new__(cls, text: str, *options: Option | str, is_warning: bool = False, code: str = "") -> Self:
        note = super().__new__(cls, with_options(f"Warning: {text}" if is_warning else text, options))
        note.words, note.is_warning, note.code = text, is_warning, code
        return note

    @property
    def plain(self) -> str:
        """Leave out the command's options."""
        return Message("Warning: ", self.words) if self.is_warning else self.words

    @classmethod
    def warning(cls, text: str, *options: Option | str) -> Self:
        return cls(text, *options, is_warning=True)

    @classmethod
    def of(cls, note: str) -> "Note":
        return note if isinstance(note, Note) else cls(note)


def plain_notes(notes: Sequence[str]) -> list[str]:
    return [Note.of(note).plain for note in notes]


def plain_warning(notes: Sequence[str], code: str) -> str:
    """Return the words of the note with that code, or a blank."""
    return next((note.words for note in map(Note.of, notes) if note.code == code), "")
