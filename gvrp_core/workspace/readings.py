"""Reading a workspace's tables takes time, so the latest readings are kept."""

from contextlib import suppress
from dataclasses import replace

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.fleet.cards import Cards, read_cards
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.support.errors import InputError
from gvrp_core.workspace.state import PlanInputs

MOST_KEPT = 2  # before and after an edit


class Readings:
    def __init__(self) -> None:
        self._parsed_inputs: list[ParsedInput] = []
        self._tabled: tuple[ParsedInput, Problem] | None = None
        self._amended: tuple[PlanInputs, Problem] | None = None
        self._cards: tuple[Inputs, Cards | None] | None = None

    def parsed(self, inputs: Inputs) -> ParsedInput:
        known = [*self._parsed_inputs, self._tabled[0]] if self._tabled else self._parsed_inputs
        return self.keep(next((parsed for parsed in known if parsed.inputs is inputs), None) or ParsedInput(inputs))

    def keep(self, parsed: ParsedInput) -> ParsedInput:
        others = [other for other in self._parsed_inputs if other.inputs is not parsed.inputs]
        self._parsed_inputs = [parsed, *others][:MOST_KEPT]
        return parsed

    def tabled(self, inputs: Inputs) -> Problem:
        """Return the problem as the tables give it, with the default terms."""
        parsed, known = self.parsed(inputs), self._tabled
        if known is None or known[0] is not parsed:
            known = self._tabled = parsed, parsed.problem(Terms())
        return known[1]

    def problem(self, plan_inputs: PlanInputs) -> Problem:
        """Return the amended problem. It only names its road server and tiles; a job fetches distances and heights."""
        known = self._amended
        if known is None or known[0] is not plan_inputs:
            assert plan_inputs.inputs
            problem = self.tabled(plan_inputs.inputs)
            for amendment in plan_inputs.days_amendments:
                problem = amendment.applied_to(problem)
            server, tiles = plan_inputs.road_server or None, plan_inputs.elevation_tiles or None
            problem = replace(problem, terms=plan_inputs.terms, road_server=server, elevation_tiles=tiles)
            known = self._amended = plan_inputs, problem
        return known[1]

    def cards(self, inputs: Inputs) -> Cards | None:
        known = self._cards
        if known is None or known[0] is not inputs:
            known = inputs, None
            with suppress(InputError):
                known = inputs, read_cards(inputs, self.parsed(inputs).records) if inputs.cards else None
            self._cards = known
        return known[1]

    def own_fleet(self, inputs: Inputs) -> tuple[VehicleType, ...]:
        return self.parsed(inputs).fleet if inputs.has_fleet else ()
