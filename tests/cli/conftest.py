import json
import sys

import pytest

from gvrp_core.cli import main
from tests.support.problems import CLEAN


@pytest.fixture
def run(capsys, monkeypatch, file, tmp_path):
    """Gives the exit status, standard output (parsed, under --json) and standard error."""
    file(CLEAN)
    monkeypatch.chdir(tmp_path)

    def command(line):
        monkeypatch.setattr(sys, "argv", ["gvrp", *line.split()])
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        return ending.value.code, json.loads(out) if "--json" in line and out else out, err

    return command
