"""A study of fleets in words, tables and charts."""

from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd
import plotly.graph_objects as go

from gvrp_core.studies.fleet_mix.fleets import Fleet, FleetStudy
from gvrp_core.studies.fleet_mix.renewal import CashYear
from gvrp_core.studies.multi_day.years import DIGITS_FROM_ONE_DAY, MOST_DIGITS, Estimate
from gvrp_core.support.text import counted, degrees, listed, to_digits, two_digits
from gvrp_core.views.comparisons import Headline
from gvrp_core.views.display import Display, percent
from gvrp_core.views.drawing import BLUE, GREEN, GREY, ORANGE, TYPE_PALETTE, as_text, figure
from gvrp_core.views.multi_day.month import day_name, span_name
from gvrp_core.views.multi_day.month_charts import over_days
from gvrp_core.views.multi_day.years import more_or_less

FEW_DAYS, HALF_A_YEAR = 10, 120
MOST_DAYS_NAMED = 3
ROOM = 0.15  # around the points, for their names


def fleet_name(study: FleetStudy, fleet: Fleet) -> str:
    if fleet is study.today:
        return "Today's fleet" if study.knows_today else "Without electric twins"
    if study.max_co2e is not None:
        return "Greenest" if study.is_over_cap else "Cheapest under the cap"
    return f"Cheapest for −{fleet.cut_percent}% CO2e" if fleet.cut_percent else "Cheapest"


def kept(study: FleetStudy, fleet: Fleet) -> Counter[str]:
    return +study.by_class({kind.name: fleet.counts[kind.name] for kind in study.kinds if not kind.is_hired})


def hired_days(study: FleetStudy, fleet: Fleet) -> Counter[str]:
    hired = [kind for kind in study.kinds if kind.is_hired]
    return Counter(label for day in fleet.days for label in {kind.label for kind in hired if kind.name in day.used})


def mix(study: FleetStudy, fleet: Fleet) -> str:
    own = [f"{count} × {label}" for label, count in kept(study, fleet).items()]
    return ", ".join(
        [*own, *(f"{label} on {counted(days, 'day')}" for label, days in hired_days(study, fleet).items())]
    )


def a_year(fleet: Fleet, total: str, display: Display) -> float:
    return getattr(fleet.totals, total) / len(fleet.days) * display.working_days


def yearly_level(fleet: Fleet, total: str, display: Display) -> str:
    digits = MOST_DIGITS if len(fleet.days) > 1 else DIGITS_FROM_ONE_DAY
    return display.rounded(total, to_digits(a_year(fleet, total, display), digits))


def difference(before: Fleet, after: Fleet, total: str, display: Display) -> Estimate:
    daily = [new - old for old, new in zip(before.daily(total), after.daily(total), strict=True)]
    return Estimate.of(daily, display.working_days)


def share_of_today(study: FleetStudy, fleet: Fleet, total: str) -> str:
    """Return the change from today's fleet in per cent, or nothing if the two differ in what they serve."""
    today = study.today
    if today is None or today is fleet or today.unserved != fleet.unserved or not getattr(today.totals, total):
        return ""
    return percent(100 * (getattr(fleet.totals, total) / getattr(today.totals, total) - 1))


def headlines(study: FleetStudy, fleet: Fleet, display: Display) -> list[Headline]:
    def electric(fleet: Fleet) -> int:
        return sum(fleet.counts[kind.name] for kind in study.kinds if kind.is_electric and not kind.is_hired)

    def against(total: str) -> tuple[str, bool | None]:
        share = share_of_today(study, fleet, total)
        return share, share.startswith("−") if share[:1] in ("−", "+") else None

    today = study.today if study.knows_today else None
    return [
        Headline(
            "Vehicles", f"{kept(study, fleet).total()}", f"{kept(study, today).total()} today" if today else "", None
        ),
        Headline("Of them electric", f"{electric(fleet)}", f"{electric(today)} today" if today else "", None),
        Headline("Cost a year", yearly_level(fleet, "cost", display), *against("cost")),
        Headline("CO2e a year", yearly_level(fleet, "co2e_kg", display), *against("co2e_kg")),
    ]


def verdict(study: FleetStudy, fleet: Fleet, display: Display) -> str:
    name, today = fleet_name(study, fleet), study.today
    what = f"{name[0].lower()}{name[1:]}".replace("cheapest", "cheapest fleet").replace("greenest", "greenest fleet")
    found = f"The {what} that was found: {mix(study, fleet) or 'no vehicles'}."
    if today is None:
        return found
    other = "today's fleet" if study.knows_today else "the cheapest of the table's own types"
    if today.unserved > fleet.unserved:
        days = counted(len(today.short_days), "day")
        return (
            f"{found} It is not compared with {other}, which leaves {counted(today.unserved, 'order')} out on {days}."
        )
    if today.counts == fleet.counts and not fleet.cut_percent and study.max_co2e is None:
        return f"{found} That is {other}: no change of vehicles was found that would pay."
    cost, co2e = (
        more_or_less(total, difference(today, fleet, total, display), display) for total in ("cost", "co2e_kg")
    )
    return f"{found} A year, against {other}: cost {cost}, and CO2e {co2e}."


def deciding(study: FleetStudy, fleet: Fleet) -> str:
    days = study.deciding_days(fleet)
    if len(fleet.days) == 1:
        return ""
    named = listed([f"{day_name(day.date)} ({counted(day.orders, 'order')})" for day in days], MOST_DAYS_NAMED)
    hired = ", or a hired one" if hired_days(study, fleet) else ""
    return f"On {len(days)} of the {len(fleet.days)} days it has the most vehicles out{hired}. The hardest: {named}."


def evidence(study: FleetStudy) -> tuple[str, bool]:
    """Return what the study rests on, and whether that is too little."""
    days, span = len(study.dates), span_name(study.dates)
    if days == 1:
        return (
            "This rests on one day, which proves little. A fleet is decided by its busiest days, and a day cannot show "
            "how often they come. Give a month of orders or more before you buy or give up anything.",
            True,
        )
    more = "That is too few to show the peaks. Give a month or more." if days < FEW_DAYS else ""
    season = "A busier season would need more vehicles." if FEW_DAYS <= days < HALF_A_YEAR else ""
    return f"This rests on {days} days, {span}. {more}{season}".strip(), days < FEW_DAYS


def method(study: FleetStudy, display: Display) -> Iterator[str]:
    yield (
        "Every fleet, today's too, has its routes planned afresh, so what better planning alone would save is in none "
        "of these differences."
    )
    yield (
        "Costs are leases, fuel and charging, costs by distance and by day used, and wages for the hours worked. "
        "Notice, redundancy, ending a lease early and resale values are not counted."
    )
    yield f"A year is {display.working_days} working days like these. A ± is its 95% margin, from how the days differ."
    if prices := study.prices:
        yield (
            f"Every electric route holds at {degrees(prices.winter_c)} with the battery's reserve left, and is priced "
            f"at {degrees(prices.average_c)}. A twin has its predecessor's payload, features and hours, and charges "
            "overnight at the depot. The cost of a larger grid connection is not counted."
        )
        yield (
            f"A twin's lease is its predecessor's, plus its extra price spread over {counted(prices.years, 'year')} at "
            f"{prices.discount_percent:g}%. Paybacks are discounted at that rate. Prices are today's, before tax."
        )


def count_table(study: FleetStudy, fleet: Fleet) -> pd.DataFrame:
    """Tabulate the counts by class. If today's are unknown, keeping and buying share one column."""
    today, hired = study.today if study.knows_today else None, hired_days(study, fleet)
    rows: dict[str, dict[str, int]] = {}
    for kind in study.kinds:
        now, then = today.counts[kind.name] if today else 0, fleet.counts[kind.name]
        now, then = (0, 0) if kind.is_hired else (now, then)
        change = {"Today": now, "Keep": min(now, then), "Give up": max(0, now - then), "Buy": max(0, then - now)}
        row = rows.setdefault(kind.label, dict.fromkeys(change if today else ["Keep or buy"], 0))
        for title, count in (change if today else {"Keep or buy": then}).items():
            row[title] += count
    shown = {kind.label for kind in study.kinds if kind.is_of_the_table or fleet.counts[kind.name]}
    hires = {label: f"on {counted(days, 'day')}" for label, days in hired.items()}
    lines = ({"Type": label, **row, "Hire": hires.get(label, "–")} for label, row in rows.items() if label in shown)
    return pd.DataFrame(lines).drop(columns=[] if hired else ["Hire"])


def fleets_table(study: FleetStudy, display: Display) -> pd.DataFrame:
    rows = []
    for fleet in filter(None, (study.today, *study.fleets)):
        short = f" (leaves {counted(fleet.unserved, 'order')} out)" if fleet.unserved else ""
        days = [day_name(day.date) for day in study.deciding_days(fleet)]
        rows.append(
            {
                "Fleet": fleet_name(study, fleet) + short,
                "Vehicles": mix(study, fleet),
                "Cost a year": _with_share(study, fleet, "cost", display),
                "CO2e a year": _with_share(study, fleet, "co2e_kg", display),
                "A tonne, beyond the cheapest": _per_tonne(study, fleet, display),
                "Days that decide it": listed(days, 1),
            }
        )
    idle = {"A tonne, beyond the cheapest": not study.fleets[1:], "Days that decide it": not study.dates[1:]}
    return pd.DataFrame(rows).drop(columns=[title for title, is_idle in idle.items() if is_idle])


def _with_share(study: FleetStudy, fleet: Fleet, total: str, display: Display) -> str:
    share = share_of_today(study, fleet, total)
    return yearly_level(fleet, total, display) + (f" ({share})" if share else "")


def _per_tonne(study: FleetStudy, fleet: Fleet, display: Display) -> str:
    cost, kg = (
        a_year(fleet, total, display) - a_year(study.fleets[0], total, display) for total in ("cost", "co2e_kg")
    )
    return display.rounded("cost", two_digits(1000 * cost / -kg)) if fleet.cut_percent and kg < 0 else "–"


def day_table(study: FleetStudy, fleet: Fleet, display: Display) -> pd.DataFrame:
    deciding = study.deciding_days(fleet)
    return pd.DataFrame(
        {
            "Date": day_name(day.date),
            "Orders": f"{day.orders:,}" + (f" ({day.unserved} left out)" if day.unserved else ""),
            "Vehicles out": ", ".join(f"{count} × {label}" for label, count in study.by_class(day.used).items()),
            "Cost": display.money(day.cost),
            "CO2e": display.figure("co2e_kg", day.co2e_kg),
            "Decides": "yes" if day in deciding else "",
        }
        for day in fleet.days
    )


def fleets_chart(study: FleetStudy, chosen: Fleet, display: Display) -> go.Figure:
    """The first trace has the study's `fleets`."""
    found = _points(study, study.fleets, display, "bottom left").update(mode="lines+markers+text", line_color=GREEN)
    found.update(
        marker={"size": [17 if fleet is chosen else 10 for fleet in study.fleets], "color": GREEN, "opacity": 1}
    )
    traces = [found]
    if study.today:
        today = _points(study, [study.today], display, "top center")
        traces.append(today.update(marker={"size": 13, "color": GREY, "symbol": "diamond"}))
    chart = figure(*traces, x="CO2e a year (t)", y=f"Cost a year ({display.currency})", height=330, showlegend=False)
    for axis, update in (("x", chart.update_xaxes), ("y", chart.update_yaxes)):
        values = [value for trace in traces for value in trace[axis]]
        room = ROOM * max(max(values) - min(values), 0.05 * max(values), 1e-3)
        update(range=[max(0, min(values) - room), max(values) + room])
    return chart


def _points(study: FleetStudy, fleets: Sequence[Fleet], display: Display, position: str) -> go.Scatter:
    def told(fleet: Fleet) -> str:
        days = listed([day_name(day.date) for day in study.deciding_days(fleet)], 3)
        return "<br>".join(as_text([fleet_name(study, fleet), mix(study, fleet), f"Decided by {days}"]))

    names = [f"−{fleet.cut_percent}%" if fleet.cut_percent else fleet_name(study, fleet) for fleet in fleets]
    return go.Scatter(
        x=[a_year(fleet, "co2e_kg", display) / 1000 for fleet in fleets],
        y=[a_year(fleet, "cost", display) for fleet in fleets],
        mode="markers+text",
        text=[
            name + (" (orders left out)" if fleet.unserved else "") for name, fleet in zip(names, fleets, strict=True)
        ],
        textposition=position,
        hovertext=list(map(told, fleets)),
        hoverinfo="text",
        cliponaxis=False,
        unselected={"marker": {"opacity": 1}},
    )


def days_chart(study: FleetStudy, fleet: Fleet) -> go.Figure:
    """Chart the vehicles out on each day. The dotted line is the number that are kept."""
    chart, deciding = over_days(study.dates, y="Vehicles out"), study.deciding_days(fleet)
    used, labels = [study.by_class(day.used) for day in fleet.days], dict.fromkeys(kind.label for kind in study.kinds)
    for index, label in enumerate(labels):
        if any(day[label] for day in used):
            chart.add_bar(
                y=[day[label] for day in used],
                name=as_text([label])[0],
                marker={"color": TYPE_PALETTE[index % len(TYPE_PALETTE)]},
                hovertext=as_text(f"{day_name(day.date)}, {day.orders:,} orders" for day in fleet.days),
                hoverinfo="text+name+y",
            )
    marked = [index for index, day in enumerate(fleet.days) if day in deciding]
    marks = {"marker": {"symbol": "triangle-down", "size": 9, "color": ORANGE}, "mode": "markers", "hoverinfo": "skip"}
    chart.add_scatter(x=marked, y=[used[index].total() + 0.35 for index in marked], name="Decides the fleet", **marks)
    chart.add_hline(kept(study, fleet).total(), line={"color": GREY, "dash": "dot"})
    step = 1 + max(day.total() for day in used) // 10
    return chart.update_layout(barmode="stack", height=330, showlegend=True).update_yaxes(dtick=step)


def cash_chart(years: Sequence[CashYear], display: Display) -> go.Figure:
    chart = figure(y=f"Against like for like ({display.currency})", barmode="relative")
    x = [year.year for year in years]
    bars = (("extra", "Extra outlay", -1, ORANGE), ("electric_saving", "Saved by electric", 1, GREEN))
    for field, name, sign, colour in (*bars, ("other_saving", "Saved otherwise", 1, GREY)):
        if any(amounts := [sign * round(getattr(year, field), -2) for year in years]):
            chart.add_bar(x=x, y=amounts, name=name, marker_color=colour, opacity=0.55)
    lines = (("all_to_date", "All to date", BLUE, True), ("electric_to_date", "Electric to date", GREEN, False))
    for field, name, colour, is_always in lines:
        if is_always or (any(year.electric_saving for year in years) and any(year.other_saving for year in years)):
            chart.add_scatter(x=x, y=[round(getattr(year, field), -2) for year in years], name=name, line_color=colour)
    return chart.update_layout(showlegend=True, height=330).update_xaxes(type="category")
