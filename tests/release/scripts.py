"""The scripts whose answers are recorded. Each function without a leading underscore is a step."""

from importlib import import_module

SCRIPTS = ("stored_1_0", "stored_1_1")


def steps_of(script):
    module = import_module(f"tests.release.{script}")
    own = {name: step for name, step in vars(module).items() if getattr(step, "__module__", "") == module.__name__}
    return {name: step for name, step in own.items() if not name.startswith("_")}
