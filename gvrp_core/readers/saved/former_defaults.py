"""What stored data means where it is silent: the defaults of releases 1.0 and 1.1."""

from typing import Any

from gvrp_core.model.problem import Problem

BLANK_TERMS: dict[str, Any] = {"fuel_model": "cmem", "country": None, "drivers_hours": None, "temperature": 20.0}
BLANK_TERMS |= {"detour": None}
BLANK_READING: dict[str, Any] = {"service_min": 0.0, "reload_min": 0.0, "date_order": "closest"}
BLANK_READING |= {"ignore": [], "feature": [], "skip": [], "products": {}, "hidden_rows": None, "working_days": None}
BLANK_VEHICLE: dict[str, Any] = {"reload_min": 0.0}


def former_type_names(problem: Problem) -> dict[str, str]:
    """Plans exported by releases 1.0 and 1.1 call a type after its first vehicle, as in van AB12."""
    variants = (own for own in problem.fleet if own.vehicles and own.type != own.vehicle_class)
    return {f"{own.vehicle_class} {own.vehicles[0].id}": own.type for own in variants}
