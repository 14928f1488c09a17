"""The way to a CO2e target in words, as a table and as a chart."""

from collections.abc import Iterator
from itertools import accumulate

import pandas as pd
import plotly.graph_objects as go

from gvrp_core.studies.abatement import HVO, Stack, Step
from gvrp_core.support.text import adding_up, degrees, rounding_step, two_digits
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import GREY, ORANGE, as_text, figure, nth
from gvrp_core.views.multi_day.month import day_name


def _cut(stack: Stack, kg: float) -> float:
    return 100 * kg / stack.today.co2e_kg if stack.today.co2e_kg else 0.0


def _per_tonne(step: Step, display: Display) -> str:
    return "–" if step.per_tonne is None else display.rounded("cost", two_digits(step.per_tonne))


def _costing(daily: float, display: Display) -> str:
    return f"{'costs' if daily > 0 else 'saves'} about {display.yearly('cost', abs(daily))} a year"


def verdict(stack: Stack, display: Display) -> str:
    whole, goal, base = stack.whole, f"A cut of {stack.percent:g}%", stack.today.name.lower()
    if not stack.steps:
        why = "It was stopped before any step" if stack.was_stopped else f"{goal} cannot be reached: no measure helps"
        return f"{why}. CO2e stays at {display.figure('co2e_kg', stack.today.co2e_kg)} a day."
    found = f"{_cut(stack, whole.saved_kg):.1f}% against {base}, and that {_costing(whole.cost, display)}"
    if stack.is_reached:
        steps = "one step" if len(stack.steps) == 1 else f"{len(stack.steps)} steps"
        if enough := _just_enough(stack, display):
            return f"{goal} is reached in {steps}. {enough} With HVO for all of it, the cut is {found}."
        return f"{goal} is reached in {steps}. The cut is {found}."
    lead = (
        "It was stopped short of the target" if stack.was_stopped else f"{goal} cannot be reached with these measures"
    )
    return f"{lead}. Together they cut {found}."


def _just_enough(stack: Stack, display: Display) -> str:
    """Say how much HVO would just reach the target, since it can be bought for any part of the fuel."""
    last = stack.steps[-1]
    share = 1 - (stack.whole.saved_kg - stack.target_kg) / last.saved_kg if last.name == HVO else 1
    if share > 0.99:
        return ""
    cost = stack.whole.cost - (1 - share) * last.cost
    return (
        f"HVO for {max(share, 0.01):.0%} of the diesel would just reach it, and then it all {_costing(cost, display)}."
    )


def step_table(stack: Stack, display: Display) -> pd.DataFrame:
    steps, together = stack.steps, stack.whole._replace(name="Together")
    so_far = [*accumulate(step.saved_kg for step in steps), stack.whole.saved_kg]
    daily, yearly = display.sum_of_money([step.cost for step in steps], signed=True), _yearly_costs(steps, display)
    rows = (
        {
            "Step": display.worded(step.name),
            "CO2e a day": display.figure("co2e_kg", -step.saved_kg, signed=True),
            "Cut so far": f"{_cut(stack, kg):.1f}%".replace("-", "−"),
            "Cost a day": day,
            "Cost of a tonne": _per_tonne(step, display),
            "CO2e a year": display.yearly("co2e_kg", -step.saved_kg, signed=True),
            "Cost a year": year,
        }
        for step, kg, day, year in zip([*steps, together], so_far, daily, yearly, strict=True)
    )
    return pd.DataFrame(rows).iloc[: len(steps) + (len(steps) > 1)]


def _yearly_costs(steps: list[Step], display: Display) -> list[str]:
    """Return each step's and then their sum, which has two digits."""
    costs = [step.cost * display.working_days for step in steps]
    rounded = adding_up(costs, rounding_step(sum(costs), 2))
    return [display.rounded("cost", cost, signed=True) for cost in (*rounded, sum(rounded))]


def step_chart(stack: Stack, display: Display) -> go.Figure:
    """A bar's width is its cut and its height is its cost per tonne, so its area is its cost."""
    chart, start = figure(x="Cut in CO2e (%)", y=f"Cost of a tonne ({display.currency})", height=330), 0.0
    for index, step in enumerate(stack.steps):
        width = _cut(stack, step.saved_kg)
        if step.per_tonne is not None:
            name = as_text([f"Step {index + 1}: {display.worded(step.name)}"])[0]
            about = {
                "name": name,
                "hovertext": f"{name}: {as_text([_per_tonne(step, display)])[0]}",
                "hoverinfo": "text",
            }
            chart.add_bar(x=[start + width / 2], y=[step.per_tonne], width=[width], marker_color=nth(index), **about)
        start += width
    chart.add_hline(0, line={"color": GREY, "width": 1})
    label = {"annotation_text": f"Target: {stack.percent:g}%", "annotation_position": "bottom right"}
    chart.add_vline(stack.percent, line={"color": ORANGE, "dash": "dash"}, **label)
    heights = [0.0, *(step.per_tonne for step in stack.steps if step.per_tonne is not None)]
    room = 0.1 * (max(heights) - min(heights) or 1)
    chart.update_yaxes(range=[min(heights) - 2 * room, max(heights) + room])
    return chart.update_layout(showlegend=True, barmode="overlay").update_xaxes(
        range=[0, 1.15 * max(start, stack.percent)]
    )


def has_bars(stack: Stack) -> bool:
    return any(step.per_tonne is not None for step in stack.steps)


def footing(stack: Stack, display: Display) -> Iterator[str]:
    problem = stack.today.result.problem
    yield from display.notes(stack.notes)
    if stack.others:
        dearer = "; ".join(f"{display.worded(step.name)}, {_per_tonne(step, display)}" for step in stack.others)
        yield f"In place of the last step, a tonne would cost more with: {dearer}."
    yield from display.notes(stack.of_no_use)
    yield (
        "Each step is planned on top of those before it, so no tonne is counted twice. Costs have the leases, and no "
        "carbon price. Electric vehicles cost what is set on Fleet plan."
    )
    yield (
        f"It rests on one day{f', {day_name(problem.date)},' if problem.date else ''} at "
        f"{degrees(problem.temperature)}, so a year is a rough figure. Fleet plan tries every day, and winter."
    )
