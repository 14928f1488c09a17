"""What many days have to say of their fleet, their method and what they assume, each thing said once."""

import re
from collections import Counter
from collections.abc import Iterator

from gvrp_core.evaluation.result import Result
from gvrp_core.fuel import model_named
from gvrp_core.fuel.fuels import biogenic_note, factor_source
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.problem import Problem
from gvrp_core.roads.network import Network
from gvrp_core.support.notes import Message, Note
from gvrp_core.support.text import counted

_FIGURES = re.compile(r"\d[\d,. ]*(and [\d,]+ more)?")


class Assumptions:
    def __init__(self) -> None:
        self.fleet: dict[str, VehicleType] = {}
        self.method: dict[str, None] = {}
        self._notes: dict[str, list[str]] = {}

    def add(self, date: str, problem: Problem, result: Result | None) -> None:
        self.fleet |= problem.types
        self.method |= dict.fromkeys(_method(result) if result else ())
        self._notes[date] = list(dict.fromkeys((result or problem).notes))

    def add_plan(self, date: str, result: Result) -> None:
        """Keep the plan's notes, without what was assumed in reading."""
        self._notes[date] = [note for note in result.notes if note not in result.problem.notes]

    def notes(self, heading: str) -> Iterator[str]:
        """Yield most days' notes as they are. Of others that differ only in their figures, the first stands for all."""
        times = Counter(note for notes in self._notes.values() for note in notes)
        usual = [
            note
            for note, count in times.items()
            if 2 * count >= len(self._notes) and (count > 1 or len(self._notes) == 1)
        ]
        rare: dict[str, list[tuple[str, Note]]] = {}
        for date, notes in sorted(self._notes.items()):
            for note in (Note.of(note) for note in notes if note not in usual):
                rare.setdefault(note.code or _FIGURES.sub("", note), []).append((date, note))
        yield from usual
        for (date, note), *others in rare.values():
            likewise = f" Likewise on {counted(len(dates), 'other day')}." if (dates := dict(others)) else ""
            yield Note(Message(f"{heading} {date}: ", note.words, likewise), is_warning=note.is_warning)


def _method(result: Result) -> Iterator[str]:
    model = model_named(result.problem.terms.fuel_model)
    yield f"The fuel of each route is modelled from its vehicle, distance and load. The model is: {model.title}."
    yield Network(result.problem).note()
    for group in dict.fromkeys(route.group for route in result.evaluated):
        fuel, source = group.meter.fuel, factor_source(group.vehicle_type.fuel, group.terms).replace("your", "our")
        yield f"{fuel.label} emits {fuel.wtw:.4g} kg CO2e per {fuel.unit}, well-to-wheel. Source: {source}."
        yield from filter(None, [biogenic_note(fuel)])
