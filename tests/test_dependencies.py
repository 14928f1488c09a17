import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
OF_AN_EXTRA = {"distributed", "osrm"}


def imported(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.partition(".")[0]


def plain(name):
    return name.lower().replace("_", "-")


def test_all_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {plain(re.match(r"[\w-]+", line)[0]) for line in project["dependencies"]}
    files = [ROOT / "app.py", *ROOT.glob("gvrp_core/**/*.py"), *ROOT.glob("pages/**/*.py")]
    modules = {name for file in files for name in imported(file)} - {*sys.stdlib_module_names, "gvrp_core", "pages"}
    packages = packages_distributions()
    assert {name for name in modules - OF_AN_EXTRA if declared.isdisjoint(map(plain, packages[name]))} == set()
