"""What is said of an input. The command names the options that would change it, and a page has controls for them."""

import shlex
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, Self


class Option(NamedTuple):
    """A flag of the command, as an answer to a fault or a doubt."""

    name: str
    value: str = ""
    key: str = ""  # of an option that takes KEY=VALUE

    def __str__(self) -> str:
        return f"--{self.name} {shlex.quote(f'{self.key}={self.value}') if self.key else self.value}".strip()


def with_options(sentence: str, options: Sequence[Option]) -> str:
    """As the command words it. Options of one name go together, and the others are alternatives."""
    answers = [" ".join(map(str, alike)) for _, alike in groupby(options, key=lambda option: option.name)]
    return f"{sentence.removesuffix('.')} ({' or '.join(answers)})." if options else sentence


class Note(str):
    """It reads as the command words it, since the API gives notes as strings."""

    plain: str
    is_warning: bool  # something may have been misread
    code: str

    def __new__(cls, text: str, *options: Option, is_warning: bool = False, code: str = "") -> Self:
        plain = f"Warning: {text}" if is_warning else text
        note = super().__new__(cls, with_options(plain, options))
        note.plain, note.is_warning, note.code = plain, is_warning, code
        return note

    @property
    def words(self) -> str:
        """For a place that shows by itself that it is a warning."""
        return self.plain.removeprefix("Warning: ")

    @classmethod
    def warning(cls, text: str, *options: Option) -> Self:
        return cls(text, *options, is_warning=True)

    @classmethod
    def of(cls, note: str) -> "Note":
        return note if isinstance(note, Note) else cls(note)


def plain_notes(notes: Sequence[str]) -> list[str]:
    return [Note.of(note).plain for note in notes]


def plain_warning(notes: Sequence[str], code: str) -> str:
    """The one with that code, if any."""
    return next((note.words for note in map(Note.of, notes) if note.code == code), "")
