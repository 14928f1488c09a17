"""Made-up months: a small one whose figures are known, and one of any size as an order system would export it."""

import io

import numpy as np
import pandas as pd

import gvrp_core as gvrp
from gvrp_core.readers.table import Upload

# Both vans burn 10 l/100 km, and all the stops lie east of the depot. A day as driven is 2 × (A's + B's) furthest x.
ORDERS = """id,type,date,customer_code,x,y,weight_kg,current_vehicle
D,depot,,,0,0,,
1,,2027-03-01,C1,10,0,100,AB12 CDE
2,,2027-03-01,C2,20,0,200,FG34 HIJ
3,,2027-03-02,C1,10,0,300,AB12 CDE
4,,2027-03-02,C3,30,0,100,AB12 CDE
5,,2027-03-02,C2,20,0,100,FG34 HIJ
6,,2027-03-03,C3,30,0,400,AB12 CDE
7,,2027-03-03,C2,20,0,400,FG34 HIJ
8,,2027-03-04,C1,10,0,100,
"""
FLEET = """vehicle,type,capacity_kg,empty_per_100km,full_per_100km,owned_cost
AB12 CDE,van,1000,10,10,30
FG34 HIJ,van,1000,10,10,30
"""
# The model has 14 l for 140 km, and 12 l for 120 km
CARDS = """date,vehicle,quantity,odometer_km
2027-02-26,AB12 CDE,50,1000
2027-03-02,AB12 CDE,12,1088
2027-03-03,AB12 CDE,9,1154
2027-02-26,FG34 HIJ,40,5000
2027-03-03,FG34 HIJ,18,5120
"""


def upload(name, text):
    return Upload(name, text.encode()) if text else None


def small(orders=ORDERS, fleet=FLEET, cards=None, **options):
    files = {"fleet": upload("fleet.csv", fleet), "fuel_cards": upload("cards.csv", cards)}
    options = {"fuel_model": "linear", "iterations": 60, "threads": 1} | options
    return gvrp.history(upload("month.csv", orders), **files, **options)


def made_up(days, orders, seed=1):
    """The arguments of `history`. An order has two lines, and each of ten vehicles keeps to a slice of the area."""
    random, count = np.random.default_rng(seed), 2 * orders
    angle, km = np.sort(random.uniform(0, 2 * np.pi, count)), 28 * np.sqrt(random.random(count))
    customers = pd.DataFrame(
        {
            "Account": [f"K{n:04d}" for n in range(count)],
            "Customer name": [f"Shop {n}" for n in range(count)],
            "Lat": (53.5 + km * np.sin(angle) / 111).round(5),
            "Long": (-1.2 + km * np.cos(angle) / 66).round(5),
            "Opening hours": random.choice(["07:00-16:00", "07:00-12:00", "09:00-17:00"], count),
            "Unloading (min)": random.integers(5, 12, count),
        }
    )
    fleet = pd.DataFrame(
        {
            "Reg": [f"YK{20 + n} GVR" for n in range(10)],
            "Type": ["Van", "7.5 t"] * 5,
            "Payload kg": [1200, 2800] * 5,
            "Fridge": ["yes"] * 8 + ["no"] * 2,
            "l/100km": [11, 19] * 5,
            "Monthly lease": [600, 1100] * 5,
        }
    )
    dates = pd.bdate_range("2027-01-04", periods=days)
    lines = pd.concat([_lines(random, date, orders, customers, fleet) for date in dates], ignore_index=True)
    fills = [(date, reg) for date in pd.bdate_range("2027-01-01", dates[-1], freq="W-FRI") for reg in fleet.Reg]
    cards = pd.DataFrame(fills, columns=["Trans date", "VRN"]).assign(Litres=[55, 95] * (len(fills) // 2))
    depots = pd.DataFrame([{"Depot": "Yard", "Lat": 53.5, "Long": -1.2, "Opening hours": "06:00-18:00"}])
    return {"orders": lines, "customers": customers, "fleet": fleet, "depots": depots, "fuel_cards": cards}


def _lines(random, date, orders, customers, fleet):
    chosen = np.sort(random.choice(len(customers), orders, replace=False)).repeat(2)
    vehicle = chosen * len(fleet) // len(customers)
    return pd.DataFrame(
        {
            "Sales order": [f"{date:%y%m%d}-{n}" for n in chosen],
            "Delivery date": date,
            "Account": customers.Account.to_numpy()[chosen],
            "Storage": np.where((vehicle < 8) & (random.random(len(chosen)) < 0.2), "Chilled", "Ambient"),
            "Weight kg": random.lognormal(3.4, 0.6, len(chosen)).round(1),
            "Vehicle reg": fleet.Reg.to_numpy()[vehicle],
        }
    )


def as_workbook(tables):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name.replace("_", " ").capitalize(), index=False)
    return content.getvalue()
