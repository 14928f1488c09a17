"""A fuel model applied to one vehicle type, calibrated to its stated consumption."""

import numpy as np

from gvrp_core.fuel import model_named
from gvrp_core.fuel.fuels import fuel_on_terms
from gvrp_core.fuel.physics import Legs, Use, Values, truck_of
from gvrp_core.problem import VehicleType
from gvrp_core.terms import Terms


class Meter:
    def __init__(self, vehicle: VehicleType, terms: Terms) -> None:
        self.model = model_named(terms.fuel_model)
        self.fuel = fuel_on_terms(vehicle.fuel, terms)
        self.truck = truck_of(vehicle)
        self._empty_scale = self._cargo_scale = 1.0
        if terms.calibrated and self.model.calibrates and vehicle.empty_per_100km and vehicle.full_per_100km:
            self._calibrate(vehicle.empty_per_100km, vehicle.full_per_100km)

    def use(self, legs: Legs) -> Use:
        phases = [self._floored(self._scaled(phase)) for phase in self.model.phases(self.truck, legs)]
        return Use(*(sum(cause) for cause in zip(*phases, strict=True)))

    def line(self, km: Values, speed_kmh: Values, grade: Values = 0.0) -> tuple[Values, Values]:
        """Fuel when empty, and extra fuel per kg: the line through empty and full that the search uses."""
        empty = self.use(Legs(km, speed_kmh, 0.0, grade)).total
        full = self.use(Legs(km, speed_kmh, self.truck.capacity_kg, grade)).total
        return empty, (full - empty) / self.truck.capacity_kg

    def speed_curve(self, km: float = 100.0) -> tuple[float, float]:
        """The parts of fuel that follow speed: so much an hour, and so much per km × (km/h)²."""
        if not self.model.sees_speed:
            return 0.0, 0.0
        speeds = np.array([30.0, 60.0, 90.0])
        per_km = self.use(Legs(km, speeds, self.truck.capacity_kg / 2)).total / km
        per_hour, per_square, _ = np.linalg.solve(np.column_stack([1 / speeds, speeds**2, np.ones(3)]), per_km)
        return (float(per_hour) if per_hour > 1e-9 else 0.0), max(float(per_square), 0.0)

    def _calibrate(self, empty_per_100km: float, full_per_100km: float) -> None:
        empty, per_kg = self.line(100.0, self.truck.rated_speed_kmh)
        self._empty_scale = empty_per_100km / empty
        self._cargo_scale = (full_per_100km - empty_per_100km) / (per_kg * self.truck.capacity_kg)

    def _scaled(self, use: Use) -> Use:
        scale = self._empty_scale
        return Use(use.engine * scale, use.vehicle * scale, use.cargo * self._cargo_scale, use.air * scale)

    def _floored(self, use: Use) -> Use:
        share = np.where(use.vehicle + use.cargo + use.air < 0, self.truck.recovery, 1.0)
        return Use(use.engine + 0 * share, use.vehicle * share, use.cargo * share, use.air * share)
