"""How fast a lorry may drive outside towns, by country.

The figures are those of the European Commission's "Going Abroad" tables, held to the 90 km/h of a lorry's limiter.
"""

from gvrp_core.model.fleet import LIGHT_VEHICLE_KG

NO_LIMIT = 200, 200
ASSUMED = 90, 80  # on a motorway or a dual carriageway, and on any other road
_LORRIES = {
    (80, 80): "CZ DE FI LI CH NL NO",
    (80, 70): "AT DK HU PL",
    (90, 90): "BE EE SK",
    (85, 80): "GR",
    (80, 64): "CY",
}
_HEAVY = {"DE": (7500, (80, 60)), "IT": (12_000, (80, 70))}  # above this weight


def top_speeds(country: str, gross_kg: float) -> tuple[int, int]:
    if gross_kg <= LIGHT_VEHICLE_KG:
        return NO_LIMIT
    if country in _HEAVY and gross_kg > _HEAVY[country][0]:
        return _HEAVY[country][1]
    return next((speeds for speeds, countries in _LORRIES.items() if country in countries.split()), ASSUMED)
