"""What a scenario changes in a year, said no more exactly than its replications allow."""

import math
from collections.abc import Mapping

import pandas as pd

from gvrp_core.evaluation.preference import beats
from gvrp_core.evaluation.result import Result
from gvrp_core.model.fleet import VehicleType
from gvrp_core.studies.comparison import MEASURED, Comparison, daily_cost
from gvrp_core.support.text import rounding_step, to_step, two_digits
from gvrp_core.views.display import Display
from gvrp_core.views.leases import apart, so_many

NO_DIFFERENCE = "no difference"
FROM_ONE_DAY = "from 1 day"


def _yearly_ends(comparison: Comparison, total: str, display: Display) -> tuple[float, float]:
    low, high = comparison.spread(total) or (comparison.changes[total],) * 2
    return low * display.working_days, high * display.working_days


def _yearly_step(comparison: Comparison, total: str, display: Display) -> float:
    return rounding_step(max(map(abs, _yearly_ends(comparison, total, display))), 2)


def yearly_range(comparison: Comparison, total: str, display: Display) -> tuple[float, float, float]:
    """Return the least, the answer and the most, to two digits of the largest. The ends are rounded outwards."""
    (low, high), step = _yearly_ends(comparison, total, display), _yearly_step(comparison, total, display)
    answer = to_step(comparison.changes[total] * display.working_days, step)
    return step * math.floor(round(low / step, 6)), answer, step * math.ceil(round(high / step, 6))


def _amount(total: str, amount: float, display: Display, signed: bool = True) -> str:
    return display.rounded(total, amount if signed else abs(amount), signed)


def _span(comparison: Comparison, total: str, display: Display, signed: bool = True) -> str:
    """Write the yearly range, or nothing where the replications agree."""
    low, high = comparison.spread(total) or (0.0, 0.0)
    ends = sorted(yearly_range(comparison, total, display)[::2], key=None if signed else abs)
    first, last = (_amount(total, end, display, signed) for end in ends)
    return f" (from {first} to {last})" if (high - low) * display.working_days >= 1 else ""


def yearly_change(comparison: Comparison, total: str, display: Display) -> str:
    change = yearly_range(comparison, total, display)[1]
    return _amount(total, change, display) if comparison.is_clear(total) else NO_DIFFERENCE


def in_a_year(comparison: Comparison, display: Display) -> str:
    def part(total: str, verb: str, noun: str) -> str:
        if not comparison.is_clear(total):
            return f"shows {NO_DIFFERENCE} in {noun}{_span(comparison, total, display)}"
        change, span = yearly_range(comparison, total, display)[1], _span(comparison, total, display, signed=False)
        return f"{verb} {_amount(total, change, display, signed=False)} {'less' if change < 0 else 'more'}{span}"

    co2e, cost = part("co2e_kg", "emits", "CO2e"), part("cost", "costs", "cost")
    is_nil = not any(map(comparison.is_clear, MEASURED))
    cost = cost.replace(f"shows {NO_DIFFERENCE}", "or") if is_nil else f"and {cost}"
    parts = _yearly_parts(comparison, _yearly_step(comparison, "cost", display), display)
    return f"a year {co2e} {cost}, going by this one day. {parts}".strip()


def _yearly_parts(comparison: Comparison, step: float, display: Display) -> str:
    """Split the yearly change into running costs and leases, rounded to its step so that they add up to it."""
    days, (before, after) = display.working_days, comparison.holdings
    if not (leases := to_step((after.leases - before.leases) * days, step)):
        return apart(comparison.running_change, before, after, lambda daily: display.yearly("cost", daily))
    running = (to_step(comparison.changes["cost"] * days, step) - leases) / days
    return apart(running, before, after, lambda daily: display.rounded("cost", to_step(daily * days, step)))


def verdict(comparison: Comparison, display: Display) -> str:
    used, uses = comparison.other.vehicles_used, f"It uses {fleet_used(comparison.other)}."
    if not comparison.is_fair:
        return f"Planned afresh: {comparison.caveat}, so no saving is shown. {uses}"
    added = list({added_type.vehicle_class: added_type for added_type in comparison.added_types}.values())
    idle = [
        f"No {vehicle_type.vehicle_class} is used: all counted, others serve the goal better."
        for vehicle_type in added
        if not used[vehicle_type.vehicle_class]
    ]
    is_alone = len(comparison.added_types) == 1 and not idle
    even = [_break_even(comparison, added[0], display)] if is_alone else []
    over = ["No plan was found that keeps the cap on CO2e."] if comparison.other.is_over_cap else []
    return " ".join([f"Planned afresh, {in_a_year(comparison, display)}", *over, *idle, uses, *even])


def _break_even(comparison: Comparison, vehicle_type: VehicleType, display: Display) -> str:
    cost, now = comparison.break_even(vehicle_type), display.money(daily_cost(vehicle_type))
    if cost < 0:
        return f"Each {vehicle_type.type} costs {now} a day, and would not break even if it were free."
    return (
        f"Each {vehicle_type.type} costs {now} a day, and breaks even at about {_amount('cost', cost, display, False)}."
    )


def footing(base: Result, comparison: Comparison, display: Display) -> str:
    """Say what the range rests on, and what the answer leaves out."""
    count, lines = len(comparison.trials), []
    if comparison.is_fair and count < 2:
        lines.append("There is no range: too few of the independent searches served the same orders.")
    elif comparison.is_fair:
        agree = not any(_span(comparison, total, display) for total in MEASURED)
        searches = f"{count} independent searches of each side"
        lines.append(f"The {searches} agree." if agree else f"The range is that of {searches}.")
    if comparison.base is not base and not beats(comparison.base, base):
        lines.append("It is set against the base as it was when you asked.")
    elif comparison.base is not base:
        gain = Comparison(base, comparison.base)
        changes = effect(gain.changes["cost"], gain.changes["co2e_kg"], display)
        what = (
            f"{changes} a day" if gain.is_fair and not base.rank.is_broken else "it serves more, or breaks fewer rules"
        )
        lines.append(f"Searching as long without the change betters your plan ({what}). That gain is not counted.")
    return " ".join(lines)


def control_name(base: Result, control: Result) -> str:
    return "Base, searched as long" if beats(control, base) else "Base, when asked"


def effect(cost: float, co2e_kg: float, display: Display) -> str:
    return f"{display.money(cost, signed=True)}, {display.figure('co2e_kg', co2e_kg, signed=True)} CO2e"


def day_effect(comparison: Comparison, display: Display) -> str:
    def part(total: str, noun: str) -> str:
        low, high = (display.figure(total, bound, signed=True) for bound in comparison.spread(total) or (0, 0))
        change = display.figure(total, comparison.changes[total], signed=True)
        amount = change if comparison.is_clear(total) else NO_DIFFERENCE
        return f"{amount} in {noun}" + (f" (from {low} to {high})" if low != high else "")

    return f"{part('cost', 'cost')} and {part('co2e_kg', 'CO2e')}"


def per_tonne(comparison: Comparison, display: Display) -> str:
    cost = comparison.cost_per_tonne_saved
    if cost is None:
        return "No CO2e saved"
    if not comparison.is_clear("cost") and not comparison.cost_changes["carbon"]:
        return "Nothing that shows"
    amount = display.money(abs(two_digits(cost) if comparison.trials else cost))
    return amount if cost >= 0 else f"Saves {amount} a tonne"


def fleet_used(result: Result) -> str:
    return so_many(result.vehicles_used) or "no vehicles"


def answers_table(answers: Mapping[str, Comparison], display: Display, with_bases: bool = False) -> pd.DataFrame:
    rows = []
    for name, answer in answers.items():
        changes = [yearly_change(answer, total, display) + _span(answer, total, display) for total in MEASURED]
        cells = [*changes, per_tonne(answer, display)] if answer.is_fair else ["–", "–", answer.caveat]
        days = [_day(answer, total, display, with_bases and answer.base is not answer.other) for total in MEASURED]
        rows.append([name, *days, *(["–"] * 3 if answer.base is answer.other else cells), fleet_used(answer.other)])
    years = [f"Change in {total} a year, {FROM_ONE_DAY}" for total in ("CO2e", "cost")]
    table = pd.DataFrame(rows, columns=["Scenario", "CO2e a day", "Cost a day", *years, "Each tonne saved", "Uses"])
    if any(_touches_leases(comparison) for comparison in answers.values()):
        table.insert(5, "Of that, running costs", [_running(comparison, display) for comparison in answers.values()])
    return table


def _touches_leases(comparison: Comparison) -> bool:
    return comparison.is_fair and abs(comparison.running_change - comparison.changes["cost"]) >= 0.005


def _running(comparison: Comparison, display: Display) -> str:
    is_shown = comparison.is_fair and comparison.base is not comparison.other
    return display.yearly("cost", comparison.running_change, signed=True) if is_shown else "–"


def _day(comparison: Comparison, total: str, display: Display, with_base: bool) -> str:
    own, base = (
        display.figure(total, getattr(result.totals_with_leases, total))
        for result in (comparison.other, comparison.base)
    )
    return f"{own} (base {base})" if with_base else own
