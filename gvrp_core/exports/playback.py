"""A plan beside its baseline, as one page that plays their day without a network. Plan and the report embed it."""

from typing import Literal

from markupsafe import Markup

from gvrp_core.evaluation.result import Result
from gvrp_core.exports.rendering import rendered
from gvrp_core.views.display import Display
from gvrp_core.views.maps import maps, playback
from gvrp_core.views.maps.scenes import plan_scene
from gvrp_core.views.plan.savings import named_plans

Player = Literal["none", "ready", "playing"]


def page(result: Result, display: Display, player: Player = "ready", tiles: str = "", dark: bool = False) -> str:
    plans, problem = named_plans(result), result.problem
    minutes, totals = playback.minutes_of([*plans.values()]), playback.counted_totals([*plans.values()])
    counters = {name: playback.counters(plan, totals, minutes, display) for name, plan in plans.items()}
    data = {
        "view": maps.view_of(problem.points, problem.is_geographic, display, problem.roads, tiles, dark),
        "day": playback.day(minutes),
        "starts": player == "playing",
        "plans": [
            {
                "scene": plan_scene(plan, display) | {"folded": True},
                "tracks": [playback.track(plan, route) for route in plan.evaluated],
                "counters": list(counters[name].values()),
            }
            for name, plan in plans.items()
        ],
    }
    scripts, style = Markup(maps.source("js", "playback.js")), Markup(maps.source("css"))
    parts = {"plans": plans, "counters": counters, "has_player": player != "none", "dark": dark}
    return rendered("playback.html", data=maps.encoded(data), scripts=scripts, style=style, **parts).decode()
