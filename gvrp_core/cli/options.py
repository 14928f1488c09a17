"""The options that commands share. Their help is that of the field that each one sets."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import typer

from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import ALL_OTHERS, Terms
from gvrp_core.readers.options import Reading
from gvrp_core.support.errors import refusal
from gvrp_core.views.display import Display

Options = dict[str, Any]


class Flag(NamedTuple):
    name: str
    metavar: str = ""  # none: a switch
    flag: str = ""
    help: str = ""
    convert: Callable[[Any], Any] = lambda typed: typed

    @property
    def long_flag(self) -> str:
        return self.flag or f"--{self.name.replace('_', '-')}"

    @property
    def description(self) -> str:
        return self.help or _FIELDS[self.name].description or ""


def pairs(typed: list[str], bare: str | None = None) -> dict[str, str]:
    """Parse NAME=VALUE pairs. `bare` is the name for a value that comes alone."""
    if bare is None and (wrong := [text for text in typed if "=" not in text]):
        raise refusal(f"'{wrong[0]}' has no =.", "Write it as NAME=VALUE.")
    return dict((text if "=" in text else f"{bare}={text}").split("=", 1) for text in typed)


def _factors(typed: list[str]) -> dict[str, list[str]]:
    return {fuel: factors.split(",") for fuel, factors in pairs(typed).items()}


def _named_values(name: str, metavar: str, flag: str, convert: Callable[[Any], Any] = pairs) -> Flag:
    return Flag(name, f"{metavar} …", flag, convert=convert)


READING = (
    Flag("fleet", "FILE", help="Also read from a workbook's own sheet. Default: a stated fleet that fits the orders."),
    Flag("depots", "FILE", help="Also read from a workbook's own sheet, or from rows of the type depot."),
    Flag("customers", "FILE", help="A row for each customer code. Also read from a workbook's own sheet."),
    Flag(
        "fuel_cards",
        "FILE",
        help="Scale each vehicle's fuel to them, by the days as driven. "
        "history and fleet read a workbook's own sheet unasked.",
    ),
    Flag("depot", "LAT,LON"),
    Flag("weight_unit", "UNIT"),
    _named_values("columns", "FIELD=HEADER", "--column"),
    _named_values("units", "FIELD=UNIT", "--unit"),
    Flag("ignore", "HEADER …"),
    Flag("feature", "HEADER …"),
    Flag("skip", "HEADER=VALUE …"),
    _named_values("products", "PRODUCT=FUEL", "--product"),
    Flag("date_order", "ORDER"),
    Flag("hidden_rows", "keep|skip"),
    Flag("decimal", "MARK"),
    Flag("encoding", "NAME"),
    Flag("crs", "EPSG:CODE"),
    Flag("accept", "CODE …"),
    Flag("sheet", "NAME"),
    Flag("date", "DATE"),
    Flag("set_aside", "ROWS"),
    Flag("service_min", "MINUTES"),
    Flag("reload_min", "MINUTES"),
    Flag("merge_lines"),
    Flag("split_heavy"),
    Flag("matrix", "FILE", help="A table of km, with ids along both edges."),
    Flag("time_matrix", "FILE", help="A table of minutes, with ids along both edges."),
    Flag("map", "FILE", help="An OpenStreetMap extract (.osm.pbf), for real distances, times, streets and addresses."),
    Flag("zones", "FILE", help="GeoJSON polygons, each with a name. Only a vehicle that has that name may enter."),
    Flag("avoid", "tolls|ferries …", help="On a map."),
    Flag("osrm", "URL", help="An OSRM server, for real distances, times and streets."),
    Flag("elevation", "PATH", help="An SRTM tile, or a folder of them."),
    Flag(
        "geocoder",
        "URL",
        help="A Nominatim server. It is sent the addresses that have no position, and the depot's area. "
        "The public server's policy forbids sending personal data, such as a customer's home address.",
    ),
)
FUEL = (
    Flag(
        "fuel_model",
        "MODEL",
        help="traffic (default), cmem, linear, drive-cycle, regression, regression-fit or energy.",
    ),
    Flag("calibrated", flag="--calibrated/--uncalibrated"),
    _named_values("factors", "FUEL=TTW,WTT", "--factor", _factors),
    Flag("country", "CODE"),
)
SCORING = (
    Flag("objective", "GOAL", help="cost (default), co2e, fuel or distance. Serving orders comes first."),
    *FUEL,
    _named_values("fuel_scales", "NAME=FACTOR", "--fuel-scale", lambda typed: pairs(typed, bare=ALL_OTHERS)),
    Flag("speed", "KMH"),
    Flag("speed_limits", "LIMITS"),
    Flag("traffic", "SHARES"),
    Flag("top_speed", "KMH"),
    Flag("temperature", "C"),
    _named_values("fuel_prices", "FUEL=PRICE", "--fuel-price", lambda typed: pairs(typed, bare="diesel")),
    Flag("carbon_price", "PRICE"),
    Flag("finish_in_window"),
    Flag("leave_at_opening"),
    Flag("drivers_hours", "auto|eu|gb|none"),
    Flag("balance"),
    Flag("driver_change_cost", "PRICE"),
    Flag("tolerance", "PERCENT"),
    Flag("max_co2e", "KG"),
    Flag("detour", "F|auto"),
    Flag("round", "none|nint|trunc1"),
)
EFFORT = (Flag("time_limit", "S"), Flag("iterations", "N"), Flag("seed", "N"), Flag("threads", "N"))
SEARCH = (
    Flag("method", "NAME", help="ruin-recreate (default), gcw, de, gros1, gros2, ggt, sa, nsga3 or exact."),
    *EFFORT,
    _named_values("parameters", "NAME=VALUE", "--parameter"),
)
RESTART = (Flag("start_from", "PLAN", help="Plan again from this plan."), Flag("lock", "ROUTES"))
DISPLAY = (Flag("currency", "SYMBOL"), Flag("miles"), Flag("working_days", "N"))
PERIOD = (
    Flag("first_date", "DATE", "--from", "The period's first day, such as 2027-03-01."),
    Flag("last_date", "DATE", "--to", "Its last day. The fuel cards are still set against every day."),
)
STATEMENT = (
    Flag("customer", "CODE", help="--out is then that customer's statement, as .html."),
    Flag("carrier", "NAME", help="Your company, for the statement."),
)
_PANELS = {"reading": "Reading", "scoring": "Scoring", "search": "Searching", "display": "Display"}
_FIELDS = {name: field for model in (Reading, Terms, Settings, Display) for name, field in model.model_fields.items()}


def with_options(**groups: tuple[Flag, ...]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command every option of each group. The command gets a group's given values under the group's name."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        def run(**typed: Any) -> None:
            given = {group: _given(options, typed) for group, options in groups.items()}
            if "reading" in given and "working_days" in given.get("display", ()):
                given["reading"]["working_days"] = given["display"]["working_days"]
            command(**typed, **given)

        own = [p for p in inspect.signature(command).parameters.values() if p.name not in groups]
        added = [_parameter(option, _PANELS[group]) for group, options in groups.items() for option in options]
        run.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *added)}
        run.__name__, run.__doc__ = command.__name__, command.__doc__
        return run

    return decorate


def _given(options: tuple[Flag, ...], typed: Options) -> Options:
    values = [(option, typed.pop(option.name)) for option in options]
    return {option.name: option.convert(value) for option, value in values if value is not None}


def _parameter(option: Flag, panel: str) -> inspect.Parameter:
    kind: Any = list[str] if option.metavar.endswith("…") else str if option.metavar else bool
    info = typer.Option(
        option.long_flag,
        help=option.description,
        metavar=option.metavar or None,
        rich_help_panel=panel,
        show_default=False,
    )
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, info]
    )
