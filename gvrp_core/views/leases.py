"""Running costs apart from leases, in words."""

from collections import Counter
from collections.abc import Callable

from gvrp_core.evaluation.leases import Holdings
from gvrp_core.support.text import listed

LEAST = 0.005  # a day
Money = Callable[[float], str]  # words an amount a day, perhaps as that of a year


def so_many(vehicles: Counter[str]) -> str:
    return listed([f"{count} × {name}" for name, count in vehicles.items()])


def lease_changes(before: Holdings, after: Holdings, money: Money, may_give_up: bool = True) -> list[str]:
    """A sentence for the fleet that is kept, and one for what stands in the yard, where they change."""
    kept, idle, lines = after.leases - before.leases, after.idle_leases - before.idle_leases, []
    if kept >= LEAST:
        lines.append(f"Leases are {money(kept)} more, whether the vehicles move or not.")
    elif kept <= -LEAST:
        gone = so_many(before.kept - after.kept)
        lines.append(f"Leases are {money(-kept)} less{f', once {gone} are given up' if gone else ''}.")
    freed, taken = so_many(after.spare - before.spare), so_many(before.spare - after.spare)
    if idle >= LEAST and freed and may_give_up:
        instead = f" in place of {taken}" if taken else ""
        lines.append(f"{freed} would stand in the yard{instead}: only giving them up saves {money(idle)} in leases.")
    elif idle <= -LEAST and taken:
        instead = f" in place of {freed}" if freed else ""
        lines.append(f"{taken} would come out of the yard{instead}, with {money(-idle)} of leases that are due anyway.")
    return lines


def apart(running_change: float, before: Holdings, after: Holdings, money: Money) -> str:
    """Nothing where no lease is touched."""
    lines = lease_changes(before, after, money)
    running = f"{money(abs(running_change))} {'less' if running_change < 0 else 'more'}"
    first = f"Running costs alone are {running if abs(running_change) >= LEAST else 'the same'}."
    return " ".join([first, *lines]) if lines else ""
