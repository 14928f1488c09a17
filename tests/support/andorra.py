"""A real OSRM server on the map of Andorra, and a day of orders in its valleys."""

import sys
from importlib.util import find_spec

import pytest

from tests.support.processes import free_port, serving

DAY = """id,type,lat,lon,weight_kg,service_min
Andorra la Vella,depot,42.5063,1.5218,,
Encamp,,42.5348,1.5803,500,10
Canillo,,42.5670,1.5992,400,10
Ordino,,42.5562,1.5332,300,10
La Massana,,42.5450,1.5148,600,10
Sant Julià,,42.4637,1.4913,500,10
Soldeu,,42.5769,1.6677,200,10
Arinsal,,42.5720,1.4844,300,10
"""


def road_server(data):
    return server_of(data / "roads/andorra.osm.pbf")


def server_of(extract):
    if not find_spec("osrm"):
        pytest.skip("osrm-bindings needs Python 3.12 or later")
    port = free_port()
    return serving([sys.executable, "-m", "gvrp_core", "roads", extract, "--port", port], port)
