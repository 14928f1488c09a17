"""Fuel models. A new one is a file in this folder and a line in `MODELS`."""

from gvrp_core.fuel.cmem import CMEM
from gvrp_core.fuel.drive_cycle import DRIVE_CYCLE
from gvrp_core.fuel.energy import ENERGY
from gvrp_core.fuel.linear import LINEAR
from gvrp_core.fuel.physics import FuelModel
from gvrp_core.fuel.regression import REFITTED, REGRESSION
from gvrp_core.fuel.traffic import TRAFFIC
from gvrp_core.support.errors import choose_from, refusal

MODELS: dict[str, FuelModel] = {
    "cmem": CMEM,
    "linear": LINEAR,
    "drive-cycle": DRIVE_CYCLE,
    "regression": REGRESSION,
    "regression-fit": REFITTED,
    "energy": ENERGY,
    "traffic": TRAFFIC,
}


def model_named(name: str) -> FuelModel:
    if name not in MODELS:
        raise refusal(f"There is no fuel model {name}.", choose_from(name, MODELS))
    return MODELS[name]
