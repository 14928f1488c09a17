import pandas as pd
import pytest
from pytest import approx

import gvrp_core as gvrp


def weight(problem):
    return sum(order.weight_kg for order in problem.orders)


@pytest.mark.parametrize("name", ["german-excel.csv", "unicode-text.txt", "workbook.xlsx"])
def test_files_as_saved_read_like_the_clean_one(data, name):
    clean, other = (gvrp.read(data / "orders/as-saved" / file) for file in ("clean.csv", name))
    assert (other.depots, tuple(order.but(customer_code="") for order in other.orders)) == (clean.depots, clean.orders)
    assert (weight(other), other.orders[0].id) == (3405.5, "007")


@pytest.mark.parametrize(("name", "rows"), [("misplaced.csv", [4, 5, 6]), ("not-a-number.csv", [4, 5])])
def test_faulty_rows_are_named(data, name, rows):
    with pytest.raises(gvrp.InputError) as refusal:
        gvrp.read(data / "orders/as-saved" / name)
    assert [fault.row for fault in refusal.value.faults] == rows


@pytest.mark.parametrize(
    ("name", "served", "reasons"),
    [
        ("overnight", 3, []),
        ("exactly-full", 4, []),
        ("same-id-twice", 3, []),
        ("odd-names", 6, []),
        ("cannot-all-be-served", 1, ["1,400 kg", "10:00"]),
    ],
)
def test_one_van(data, name, served, reasons):
    folder = data / "orders/as-saved"
    result = gvrp.solve(gvrp.read(folder / f"{name}.csv", fleet=folder / "one-van.csv"), iterations=200)
    assert result.totals.orders_served == served
    assert all(reason in order.reason for reason, order in zip(reasons, result.unserved, strict=True))


def test_beira(data):
    fleet = pd.DataFrame(
        [{"type": "t", "count": 3, "capacity": 300, "returns": "no", "shift_start": "08:00", "shift_end": "20:00"}]
    )
    problem = gvrp.read(data / "orders/beira/idai_health_sites.csv", depot="-19.818474,34.835447", fleet=fleet)
    assert (len(problem.orders), weight(problem), problem.orders[0].window_end) == (19, 880, 1080)
    assert gvrp.solve(problem, iterations=3000).is_complete


def test_amsterdam(data):
    problem = gvrp.read(data / "orders/amsterdam/realistic_10_orders.csv")
    assert (problem.depots[0].point, weight(problem), problem.orders[0].window_start) == (
        (52.3702, 4.8952),
        approx(15.4),
        180,
    )
    assert gvrp.solve(problem, iterations=500).is_complete


def test_new_york(data):
    orders, fleet, depots = (data / f"orders/new-york/{name}_lmd.csv" for name in ("orders", "vehicles", "depots"))
    problem = gvrp.read(orders, fleet=fleet, depots=depots, weight_unit="lb")
    first = problem.fleet[0]
    assert (len(problem.orders), len(problem.depots), sum(kind.count for kind in problem.fleet)) == (97, 3, 10)
    assert (weight(problem), first.capacity_kg) == approx((46_641.44 * 0.45359237, 8000 * 0.45359237))
    assert (first.depot, first.shift_start, first.break_end, first.max_duration_h, first.range_km) == (
        "depot1",
        645,
        826,
        4,
        200,
    )
    assert "max_distance has no unit" in " ".join(problem.notes)
    assert gvrp.solve(problem, iterations=10_000).is_complete
