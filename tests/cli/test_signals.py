import json
import signal
import subprocess
import time

import pytest

from tests.support.problems import SAMPLES
from tests.support.processes import GVRP


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_however_often_it_is_stopped_the_plan_is_kept(number, tmp_path):
    out, sheets = tmp_path / "plan.json", tmp_path / "sheets.html"
    command = [
        "solve",
        SAMPLES / "city.csv",
        "--time-limit",
        "3600",
        "--baseline",
        "--out",
        out,
        "--driver-sheets",
        sheets,
    ]
    with subprocess.Popen([*GVRP, *command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Searching"))
        while process.poll() is None and not sheets.exists():
            process.send_signal(number)
            time.sleep(0.02)
    assert json.loads(out.read_bytes())["totals"]["orders_served"] == 60
    assert "R1" in sheets.read_text(encoding="utf-8")
