"""A day for a fleet that has a row for each vehicle."""

import gvrp_core as gvrp
from gvrp_core.readers.table import Upload

FLEET = """Registration,Driver,Type,Payload (kg),Shift,Features,Wage per hour
AB12,Driver 1,van,1000,07:00-15:00,fridge|tail-lift,18
CD34,Driver 2,van,1000,07:00-15:00,,18
EF56,Driver 3,van,1200,08:00-16:00,,18
GH78,,truck,1500,07:00-15:00,,40
"""
ORDERS = """id,type,x,y,weight_kg,service_min,allowed_vehicles
D,depot,0,0,,,
A,,10,0,900,5,
B,,-10,0,900,5,CD34
C,,0,10,900,5,
"""


def named_day(orders=ORDERS, fleet=FLEET, **options):
    return gvrp.read(Upload("orders.csv", orders.encode()), fleet=Upload("fleet.csv", fleet.encode()), **options)


def vehicles_of(result):
    """By order."""
    return {order: route.vehicle for route in result.plan.routes for order in route.orders}
