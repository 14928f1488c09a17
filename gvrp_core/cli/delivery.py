"""Where a command's plans go. Files are checked before the search, and a plan is printed before any is written."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import typer

from gvrp_core.cli import printing
from gvrp_core.support.errors import InputError, refusal
from gvrp_core.support.folders import cache_folder, write_whole
from gvrp_core.support.input_files import check_is_no_input, is_same_file
from gvrp_core.views.display import Display

if TYPE_CHECKING:
    from pandas import DataFrame

    from gvrp_core import FleetChoice, History, Problem, Result

INCOMPLETE = 3
Days = TypeVar("Days", "History", "FleetChoice")


class Delivery:
    def __init__(
        self, out: list[Path], driver_sheets: Path | None, as_json: bool, display: dict[str, Any], inputs: Sequence[str]
    ) -> None:
        self.targets = [(path, False) for path in out] + ([(driver_sheets, True)] if driver_sheets else [])
        self.as_json, self.display = as_json, Display.checked(**display)
        for path, _ in self.targets:
            check_is_no_input(path, inputs)
        if driver_sheets and any(is_same_file(driver_sheets, path) for path in out):
            raise refusal("Both --out and --driver-sheets name it.", "Give each its own name.", file=str(driver_sheets))

    def checked(self, problem: "Problem") -> "Problem":
        from gvrp_core.exports.targets import check_target, target_warnings

        for path, is_for_drivers in self.targets:
            check_target(path, problem, is_for_drivers)
            printing.say_notes(target_warnings(path, problem))
        return problem

    def hand_over(self, result: "Result") -> None:
        from gvrp_core.exports import write

        printing.say_notes(result.notes)
        printing.show_json(result.to_dict()) if self.as_json else printing.show_result(result, self.display)
        try:
            for path, is_for_drivers in self.targets:
                write(result, path, self.display, is_for_drivers)
        except InputError as failure:
            printing.say(str(failure))
            _rescue(result.to_dict())
            raise typer.Exit(2) from None
        raise typer.Exit(0 if result.is_complete else INCOMPLETE)


@contextmanager
def unscored_plan_kept() -> Iterator[None]:
    from gvrp_core.scoring import UnscoredPlanError

    try:
        yield
    except UnscoredPlanError as error:
        _rescue(error.plan.to_dict())
        raise


def _rescue(plan: dict[str, Any]) -> None:
    spare, text = cache_folder("plans") / "unsaved-plan.json", json.dumps(plan)
    try:
        write_whole(spare, text.encode())
        printing.say(f"The plan is kept in {spare}. Export it with: gvrp check ORDERS {spare} --out FILE")
    except InputError:
        printing.say(f"Here is the plan, to save as JSON:\n{text}")


class PlansDelivery:
    def __init__(self, out: Path | None, as_json: bool, display: dict[str, Any], inputs: Sequence[str]) -> None:
        from gvrp_core.exports.targets import check_target

        self.out, self.as_json, self.display = out, as_json, Display.checked(**display)
        if out and out.suffix.lower() != ".json":
            raise refusal("Several plans are written as .json only.", "Change the extension.", file=str(out))
        if out:
            check_is_no_input(out, inputs)
            check_target(out)

    def hand_over(self, results: Sequence["Result"], document: dict[str, Any], table: "DataFrame") -> None:
        printing.say_notes(note for result in results for note in result.notes)
        printing.show_json(document) if self.as_json else printing.show_table(table)
        if self.out:
            write_whole(self.out, json.dumps(document).encode())
        raise typer.Exit(0 if all(result.is_complete for result in results) else INCOMPLETE)


class DaysDelivery:
    def __init__(self, out: list[Path], as_json: bool, options: dict[str, Any], inputs: Sequence[str]) -> None:
        """`options` are those of `api.export`."""
        from gvrp_core.exports.targets import check_days_target

        self.out, self.as_json, self.options = out, as_json, options
        self.display = Display.checked(
            **{name: option for name, option in options.items() if name in Display.model_fields}
        )
        if "customer" in options and not out:
            raise refusal("A statement needs a file.", "Name it with --out, such as statement.html.")
        for path in out:
            check_is_no_input(path, inputs)
            check_days_target(path, options.get("customer"))

    def hand_over(self, found: Days, show: Callable[[Days, Display], None]) -> None:
        from gvrp_core import export

        printing.say_notes(found.all_notes)
        printing.show_json(found.to_dict()) if self.as_json else show(found, self.display)
        for path in self.out:
            export(found, path, **self.options)
        raise typer.Exit(0 if found.is_complete else INCOMPLETE)
