"""What the command prints, and how it is stopped. Progress and notes go to standard error.

Ctrl-C and SIGTERM stop the work. Once there is a plan, they never keep it from being handed over.
"""

import json
import re
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from gvrp_core.support.monitor import Monitor
from gvrp_core.support.notes import Note
from gvrp_core.support.text import counted, first_few

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


if TYPE_CHECKING:
    from pandas import DataFrame

    from gvrp_core.evaluation.result import Result
    from gvrp_core.studies.fleet_mix.fleets import FleetChoice
    from gvrp_core.studies.multi_day.history import History
    from gvrp_core.views.display import Display

MOST_ROWS = 60
_CONTROL = re.compile(r"[\0-\x08\x0b-\x1f\x7f-\x9f]")  # a user's text must not steer the terminal


def say(text: str) -> None:
    print(_CONTROL.sub(" ", text), file=sys.stderr, flush=True)


def show(text: str) -> None:
    print(_CONTROL.sub(" ", text))


def show_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False), flush=True)


def show_table(table: "DataFrame") -> None:
    if len(table):
        show(table.head(MOST_ROWS).to_string(index=False, na_rep=""))
    if len(table) > MOST_ROWS:
        show(f"… and {len(table) - MOST_ROWS:,} more rows.")


def say_notes(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        say(note if Note.of(note).is_warning else f"Note: {note}")


def show_result(result: "Result", display: "Display") -> None:
    from gvrp_core.views import comparisons
    from gvrp_core.views.plan import tables

    show_table(tables.route_table(result, display))
    lines = comparisons.headlines(result, result.base, display)
    show(
        "\n" + " · ".join(f"{line.label} {line.value}" + (f" ({line.change})" if line.change else "") for line in lines)
    )
    show(f"{comparisons.standing(result)} {tables.proof(result, display)}".strip())
    about = comparisons.leases_apart(result, display), comparisons.steering(result, display)
    for line in filter(None, (*about, tables.energy_summary(result))):
        show(line)
    for message in first_few(tables.todays_broken_rules(result)["Broken rule"].tolist(), MOST_ROWS):
        show(f"Today's plan: {message}")
    for order in result.unserved:
        show(f"Not served: {order.id}. {order.reason} {order.remedy}")
    for broken in result.violations:
        show(f"Broken rule: {broken.message} {broken.remedy}")


def show_history(history: "History", display: "Display") -> None:
    from gvrp_core.views.multi_day import month_tables

    summary, accounts = month_tables.summary(history, display), history.audit.accounts.values() if history.audit else ()
    days, cards = month_tables.day_table(history, display), month_tables.card_table(accounts, display)
    for table in filter(len, (days, cards, *summary.tables)):
        show_table(table)
        show("")
    for line in filter(None, (summary.standing, summary.measured, *summary.verdict, summary.footing)):
        show(line)


def show_fleet(choice: "FleetChoice", display: "Display") -> None:
    from gvrp_core.views.fleet_mix import fleets

    best = choice.fleets[0]
    for table in (fleets.day_table(choice, best, display), fleets.count_table(choice, best)):
        show_table(table)
        show("")
    cost, co2e = (display.figure(total, getattr(best.totals, total)) for total in ("cost", "co2e_kg"))
    sums = f"Over {counted(len(best.days), 'day')}, it costs {cost} with its leases, and emits {co2e} of CO2e."
    lines = fleets.verdict(choice, best, display), sums, fleets.deciding(choice, best), fleets.evidence(choice)[0]
    show("\n".join(filter(None, lines)))


@contextmanager
def progress() -> Iterator[Monitor]:
    """Show a bar on a terminal, or else a line for each stage. Ctrl-C stops the work and keeps the best plan."""
    from rich.console import Console
    from rich.progress import Progress

    console, stages = Console(stderr=True), set[str]()

    def report(fraction: float, stage: str) -> None:
        bar.update(task, completed=fraction, description=stage)
        if not console.is_terminal and stage and (kind := re.sub(r"[\d,]+", "", stage)) not in stages:
            stages.add(kind)
            say(f"{stage} …")

    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task, monitor = bar.add_task("Reading", total=1), Monitor(report)
        watch(monitor)
        yield monitor


def watch(monitor: Monitor) -> None:
    """Have signals stop the work for the rest of the command. A second one exits at once, unless a search has begun."""

    def stop(number: int, _: object) -> None:
        if monitor.is_stopped and not monitor.has_searched:
            raise SystemExit(128 + number)
        monitor.stop()

    for number in STOP_SIGNALS if _is_main_thread() else ():
        signal.signal(number, stop)


@contextmanager
def handlers_restored() -> Iterator[None]:
    usual = {number: signal.getsignal(number) for number in STOP_SIGNALS if _is_main_thread()}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
