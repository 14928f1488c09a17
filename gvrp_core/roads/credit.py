"""OpenStreetMap's licence asks for a credit wherever its streets, or distances along them, are passed on."""

from gvrp_core.model.problem import Problem

AUTHOR = "OpenStreetMap contributors"
LICENCE_URL = "https://opendatacommons.org/licenses/odbl/1-0/"
CREDIT = f"Road data © {AUTHOR}, under the ODbL (openstreetmap.org/copyright)."


def needs_credit(problem: Problem) -> bool:
    return bool(problem.road_server or (problem.matrix and problem.matrix.from_road_server))
