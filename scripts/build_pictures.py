"""Plans each sample as the dashboard does, and draws its routes for the Start page.

python -m scripts.build_pictures
"""

from itertools import groupby
from pathlib import Path

import numpy as np

from gvrp_core.evaluation.result import Result
from gvrp_core.model.settings import Settings
from gvrp_core.studies.baseline import solve_with_baseline
from gvrp_core.support.monitor import Monitor
from gvrp_core.views.drawing import route_colours
from gvrp_core.workspace.actions.opening import SAMPLES, sample_inputs
from gvrp_core.workspace.jobs.requests import fetched
from gvrp_core.workspace.readings import Readings

FOLDER = Path(__file__).parents[1] / "pages" / "_ui" / "pictures"
LEADING_SIZE, SIZE = (400, 400), (400, 250)
MARGIN = 16


def planned(name: str, iterations: int = 10_000) -> Result:
    readings = Readings()
    problem = fetched(readings.problem(sample_inputs(name)), Monitor())
    return solve_with_baseline(problem, Settings(iterations=iterations), Monitor())


def pixels(result: Result, size: tuple[int, int], points: np.ndarray) -> np.ndarray:
    """Place the points in a picture that has the routes in its middle."""
    stretch = np.array([np.cos(np.radians(result.problem.points[:, 0].mean())), -1])
    ways = np.vstack([route.way(result.problem.points) for route in result.evaluated])
    flat, driven = points[:, ::-1] * stretch, ways[:, ::-1] * stretch
    scale = ((np.array(size) - 2 * MARGIN) / np.ptp(driven, axis=0)).min()
    return ((flat - (driven.min(axis=0) + driven.max(axis=0)) / 2) * scale + np.array(size) / 2).round().astype(int)


def picture(result: Result, size: tuple[int, int]) -> str:
    at, colours = pixels(result, size, result.problem.points), route_colours(result)
    shapes = [f'<rect width="{size[0]}" height="{size[1]}" rx="12" fill="#7fa08f" opacity=".13"/>']
    for route in result.evaluated:
        way = pixels(result, size, route.way(result.problem.points)).tolist()
        line = " ".join(f"{x},{y}" for (x, y), _ in groupby(way))
        dots = "".join(f"M{x},{y}h0" for x, y in at[route.stops])
        shapes.append(f'<g stroke="{colours[route.id]}"><path d="M{line}"/><path d="{dots}" stroke-width="7"/></g>')
    for x, y in at[sorted({route.group.depot for route in result.evaluated})]:
        shapes.append(f'<rect x="{x - 7}" y="{y - 7}" width="14" height="14" rx="3" fill="#22302a" stroke="#fff"/>')
    style = 'fill="none" stroke-width="2.5" stroke-linecap="round" stroke-linejoin="round"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size[0]} {size[1]}" {style}>'
    return "\n".join([head, *shapes, "</svg>\n"])


if __name__ == "__main__":
    first, *others = SAMPLES
    leading = planned(first)
    assert leading.base
    pictures = {f"{first}-today": picture(leading.base, LEADING_SIZE), first: picture(leading, LEADING_SIZE)}
    for name, text in (pictures | {name: picture(planned(name), SIZE) for name in others}).items():
        (FOLDER / f"{name}.svg").write_text(text, encoding="utf-8")
