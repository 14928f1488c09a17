"""The price of a change of speed, under a fuel model that pulls away and brakes on every leg.

With p the square of a leg's peak speed, the part of its fuel that follows speed is (a + b·load)·p + c·p². The three
rates differ from leg to leg, and a short leg never reaches the speed that is asked for.
"""

import numpy as np

from gvrp_core.evaluation.group import Group
from gvrp_core.kernels.calls import approaches, leg_of_call
from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import RAMP, Data, Record, State, records

KMH_SQUARED_PER_KM = 1000 * 3.6**2  # that 1 m/s² gains over half a km


def ramp_rates(group: Group, km: np.ndarray, top_speed: np.ndarray, grade: np.ndarray) -> Record:
    """From the model's own fuel at three peak speeds."""
    ramps, price = records(km.shape, RAMP), group.rates.per_fuel
    ramps.highest = group.meter.model.acceleration * KMH_SQUARED_PER_KM * km
    step = np.minimum(ramps.highest, top_speed**2).clip(1e-9) / 3
    (low, low_kg), (middle, _), (high, high_kg) = (group.meter.line(km, np.sqrt(n * step), grade) for n in (1, 2, 3))
    ramps.per_peak_squared = price * (high - 2 * middle + low) / (2 * step**2)
    ramps.per_peak = price * (high - low) / (2 * step) - 4 * step * ramps.per_peak_squared
    ramps.per_peak_kg = price * (high_kg - low_kg) / (2 * step)
    return ramps


@kernel
def ramps_price(data: Data, state: State, route: int) -> float:
    """What the logged stretches cost, beyond the same at the speed that the tables assume."""
    group_index, price = state.now.heads[route].group, 0.0
    group = data.groups[group_index]
    for row in range(min(int(state.tally[0].logged), len(state.log))):
        index, speed = int(state.log[row, 0]), state.log[row, 3]
        if speed == 0:
            continue
        call, position = state.calls[index], index - approaches(group)
        here, there = leg_of_call(state, route, group, index)
        ramp = data.ramps[group.ramp_layer, here, there]
        load = state.legs[route, position - 1].load if position > 0 else 0.0
        share = (state.log[row, 2] - state.log[row, 1]) / 60 * speed / call.km
        assumed = min(call.top_speed, data.days[group_index].cheap_speed)
        price += share * (_at_speed(ramp, load, speed) - _at_speed(ramp, load, assumed))
    return group.per_ramp * price


@inlined
def _at_speed(ramp: Record, load: float, speed: float) -> float:
    peak = min(speed**2, ramp.highest)
    return peak * (ramp.per_peak + ramp.per_peak_kg * load + ramp.per_peak_squared * peak)
