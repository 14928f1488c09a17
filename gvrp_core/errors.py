"""Refused input, described in the user's terms."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from pydantic_core import ErrorDetails

from gvrp_core.text import first_few

MOST_FAULTS_SHOWN = 50


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, and what to do about it.

    Where the input is only ambiguous, `asks` names the reading option that settles it, and `choices` the answers.
    """

    message: str
    remedy: str
    file: str = ""
    row: int | None = None
    column: str = ""
    asks: str = ""
    choices: tuple[str, ...] = ()

    def __str__(self) -> str:
        where = (self.file, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else "")
        place = ", ".join(filter(None, where))
        return f"{place}{': ' if place else ''}{self.message} {self.remedy}"


class InputError(ValueError):
    """The input was refused. `faults` lists every cause that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def in_file(self, name: str) -> "InputError":
        return InputError(*(replace(fault, file=fault.file or name) for fault in self.faults))

    def __str__(self) -> str:
        return "\n".join(first_few([str(fault) for fault in self.faults], MOST_FAULTS_SHOWN))


def refusal(message: str, remedy: str, file: str = "", row: int | None = None, column: str = "") -> InputError:
    return InputError(Fault(message, remedy, file, row, column))


def choose_from(typed: str, choices: Iterable[str]) -> str:
    """The remedy for a name that is not one of `choices`."""
    names = list(choices)
    guesses = get_close_matches(typed, names, n=1)
    listed = f"Choose from {', '.join(names[:20])}."
    return f"Did you mean {guesses[0]}? {listed}" if guesses else listed


def remedy_for(error: ErrorDetails) -> str:
    """Pydantic's complaint about one value, as an instruction."""
    message = error["msg"].removeprefix("Value error, ").replace("Input should be", "It must be")
    return message.replace("greater than or equal to", "at least").replace("less than or equal to", "at most") + "."
