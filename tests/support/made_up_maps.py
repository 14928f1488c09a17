"""Small maps, written in km east and north of a point in Germany, and a stand-in for the servers that publish maps."""

from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler
from importlib.util import find_spec
from itertools import pairwise
from math import cos, radians

import numpy as np
import osmium
import pytest
from osmium.osm.mutable import Node, Way

from tests.support.stand_ins import served

LAT, LON = 52.5, 9.5
needs_engine = pytest.mark.skipif(not find_spec("osrm"), reason="osrm-bindings needs Python 3.12 or later")


def at(east, north=0.0):
    return round(LAT + north / 111.2, 6), round(LON + east / (111.32 * cos(radians(LAT))), 6)


def road(*corners, highway="secondary", **tags):
    """It has a node every 100 m. Two underscores in a tag's name stand for a colon."""
    points = [corners[0]]
    for start, end in pairwise(corners):
        steps = max(1, round(10 * np.hypot(*np.subtract(end, start))))
        points += map(tuple, np.linspace(start, end, steps + 1)[1:].round(4))
    return points, {key.replace("__", ":"): value for key, value in ({"highway": highway} | tags).items() if value}


def house(point, street, number, postcode="", town=""):
    tags = {"addr:street": street, "addr:housenumber": str(number), "addr:postcode": postcode, "addr:city": town}
    return point, {key: value for key, value in tags.items() if value}


def write_map(path, roads, nodes=()):
    """Roads meet where they share a point. A node of `nodes` that lies on a road is part of it."""
    tagged = dict(nodes)
    points = dict.fromkeys([*(point for line, _ in roads for point in line), *tagged])
    ids = {point: number for number, point in enumerate(points, 1)}
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for point, number in ids.items():
            writer.add_node(Node(id=number, location=at(*point)[::-1], tags=tagged.get(point, {})))
        for number, (line, tags) in enumerate(roads, 1):
            writer.add_way(Way(id=number, nodes=[ids[point] for point in line], tags=tags))
    return path


def short_cut(path, nodes=(), **tags):
    """Write a map with two ways from (0, 0) to (4, 0): one of 4 km whose middle has these tags, and one of 8 km."""
    roads = [road((-1, 0), (1.5, 0)), road((1.5, 0), (2.5, 0), **tags), road((2.5, 0), (5, 0))]
    return write_map(path, [*roads, road((0, 0), (0, 2), (4, 2), (4, 0))], nodes)


def two_towns(path):
    """Each has a Hauptstraße. Only Aldorf has a Mühlenweg and an Obere Gasse."""
    roads = [road((0, 0), (1, 0), name="Hauptstraße"), road((1, 0), (6, 0)), road((6, 0), (7, 0), name="Hauptstraße")]
    roads += [road((0, 0), (0, 1), name="Mühlenweg"), road((1, 0), (1, 1), name="Obere Gasse")]
    houses = [house((number / 10, 0.02), "Hauptstraße", number, "31001", "Aldorf") for number in (1, 3, 7, 9)]
    houses += [house((6 + number / 10, 0.02), "Hauptstraße", number, "31002", "Bedorf") for number in (1, 3, 4)]
    houses += [house((0.02, 0.5), "Mühlenweg", "5a", "31001", "Aldorf"), house((0.02, 0.8), "Mühlenweg", "8-10")]
    places = [
        ((0.5, 0.3), {"place": "village", "name": "Aldorf"}),
        ((6.5, 0.3), {"place": "village", "name": "Bedorf"}),
    ]
    return write_map(path, roads, [*houses, *places])


def orders_at(**places):
    """The depot is at (0, 0)."""
    rows = [f"{name},,{at(*point)[0]},{at(*point)[1]},100" for name, point in places.items()]
    return "\n".join(["id,type,lat,lon,weight_kg", "D,depot,{},{},".format(*at(0, 0)), *rows])


@contextmanager
def mirror(files):
    """Serve `files`, by the end of their paths. A pair is a file and the number of bytes after which it breaks off.

    Yields the address and the requests.
    """
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            found = next((content for end, content in files.items() if self.path.endswith(end)), None)
            content, sent = found if isinstance(found, tuple) else (found or b"", None)
            self.send_response(404 if found is None else 200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[:sent])

    with served(Handler) as url:
        yield url, requests
