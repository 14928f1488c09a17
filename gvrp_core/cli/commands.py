"""The commands. Each reads its options, calls the API, and prints."""

import socket
import sys
from pathlib import Path
from typing import Annotated

import typer

import gvrp_core as gvrp
from gvrp_core.cli import printing
from gvrp_core.cli.delivery import DaysDelivery, Delivery, PlansDelivery, unscored_plan_kept
from gvrp_core.cli.options import (
    DISPLAY,
    EFFORT,
    FUEL,
    PERIOD,
    READING,
    RESTART,
    SCORING,
    SEARCH,
    STATEMENT,
    Options,
    pairs,
    with_options,
)
from gvrp_core.support import site
from gvrp_core.support.errors import refusal
from gvrp_core.support.folders import app_folder
from gvrp_core.support.input_files import input_files
from gvrp_core.support.serving import become, check_port
from gvrp_core.support.text import counted

app = typer.Typer(
    help="Plan delivery routes for least fuel, cost or CO2e.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_NOT_FOR_A_MAP = ("map", "zones", "avoid", "osrm", "elevation", "geocoder", "matrix", "time_matrix", "fuel_cards")
FOR_A_MAP = tuple(flag for flag in READING if flag.name not in _NOT_FOR_A_MAP)
Orders = Annotated[
    str, typer.Argument(help="A table (CSV, TSV, XLSX, XLS, ODS), a saved problem, or a benchmark file.")
]
Json = Annotated[bool, typer.Option("--json", help="Standard output holds the JSON alone.")]
Baseline = Annotated[bool, typer.Option("--baseline", help="Also score today's plan, or else the shortest one.")]
Out = Annotated[
    list[Path] | None, typer.Option(help="By extension: .json .xlsx .csv .html .geojson .gpx .sol. Repeatable.")
]
DaysOut = Annotated[list[Path] | None, typer.Option(help="By extension: .xlsx .html .json. Repeatable.")]
JsonOut = Annotated[Path | None, typer.Option(help="A .json file for the plans.")]
Sheets = Annotated[
    Path | None,
    typer.Option(help="An .html file with a page for each vehicle, or a .zip with each driver's own files."),
]
Vary = Annotated[
    list[str],
    typer.Option(
        help="NAME=A,B,C for top-speed, traffic (% left), temperature, speed[:TYPE], count:TYPE, fuel:TYPE, "
        "electric:TYPE (how many), fixed-cost:TYPE, owned-cost:TYPE, battery:TYPE (kWh), carbon-price, "
        "fuel-price:FUEL or demand (%)."
    ),
]
Scheduler = Annotated[str | None, typer.Option(help="A Dask scheduler's address. Default: the local cores.")]
BETWEEN_GOALS = tuple(option for option in SCORING if option.name not in ("objective", "tolerance"))
FOR_A_FLEET = tuple(option for option in SCORING if option.name != "max_co2e")
Port = Annotated[int, typer.Option(min=1, max=65535)]


@app.command("app")
def dashboard(
    port: Port = 8501,
    host: Annotated[str, typer.Option(help="0.0.0.0 lets other machines in. It needs GVRP_PASSWORD.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open it in the browser.")] = True,
) -> None:
    """Open the dashboard."""
    site.listen_on(host)
    check_port(host, port)
    options = [f"--server.port={port}", f"--server.address={host}", *["--server.headless=true"] * (not browser)]
    if host in ("0.0.0.0", "::"):  # or Streamlit asks a server on the internet for this machine's address
        options.append(f"--browser.serverAddress={socket.gethostname()}")
    become([sys.executable, "-m", "streamlit", "run", str(app_folder() / "app.py"), *options])


@app.command()
@with_options(reading=READING, scoring=SCORING, search=SEARCH + RESTART, display=DISPLAY)
def solve(
    orders: Orders, *, baseline: Baseline = False, out: Out = None, driver_sheets: Sheets = None, as_json: Json = False,
    reading: Options, scoring: Options, search: Options, display: Options,
) -> None:  # fmt: skip
    """Plan routes."""
    delivery = Delivery(out or [], driver_sheets, as_json, display, input_files(orders, reading | search))
    baseline = baseline or any(path.suffix.lower() == ".html" for path in out or ())
    with printing.progress() as monitor, unscored_plan_kept():
        problem = delivery.checked(gvrp.read(orders, monitor=monitor, **reading, **scoring))
        result = gvrp.solve(problem, baseline=baseline, monitor=monitor, **search)
    delivery.hand_over(result)


@app.command()
@with_options(reading=READING, scoring=SCORING, search=EFFORT, display=DISPLAY)
def check(
    orders: Orders, plan: Annotated[str, typer.Argument(help="A plan's JSON, a .sol, or a table of route and id.")], *,
    baseline: Baseline = False, out: Out = None, driver_sheets: Sheets = None, as_json: Json = False,
    reading: Options, scoring: Options, search: Options, display: Options,
) -> None:  # fmt: skip
    """Score a given plan, unchanged, and list each rule that it breaks."""
    delivery = Delivery(out or [], driver_sheets, as_json, display, input_files(orders, reading | {"plan": plan}))
    with printing.progress() as monitor:
        problem = delivery.checked(gvrp.read(orders, monitor=monitor, **reading, **scoring))
        result = gvrp.check(problem, plan, baseline=baseline, monitor=monitor, **search)
    delivery.hand_over(result)


@app.command()
@with_options(reading=READING, scoring=SCORING)
def read(orders: Orders, *, as_json: Json = False, reading: Options, scoring: Options) -> None:
    """Show how the files were understood."""
    with printing.progress() as monitor:
        problem = gvrp.read(orders, monitor=monitor, **reading, **scoring)
    printing.say_notes(problem.notes)
    if as_json:
        return printing.show_json(problem.to_dict())
    from gvrp_core.readers.canonical import fleet_table, inputs_of
    from gvrp_core.views.inputs import text_frame

    for table in (inputs_of(problem, orders).orders, fleet_table(problem.fleet)):
        printing.show_table(text_frame(table))
        printing.show("")
    kg = sum(order.weight_kg for order in problem.orders)
    return printing.show(
        f"Depots: {len(problem.loading_depots)}. Orders: {len(problem.orders):,}, of {kg:,.10g} kg in all."
    )


@app.command()
@with_options(scoring=FUEL)
def fuel(
    *,
    preset: Annotated[str, typer.Option(help="A vehicle, such as van, rigid-17t or medium.")],
    km: Annotated[float, typer.Option(help="The leg's length.")],
    speed: Annotated[float | None, typer.Option(help="km/h. Default: the vehicle's own.")] = None,
    load: Annotated[float, typer.Option(help="kg on board.")] = 0,
    grade: Annotated[float, typer.Option(help="Percent; negative is downhill.")] = 0,
    as_json: Json = False,
    scoring: Options,
) -> None:
    """Price one leg."""
    from gvrp_core.fuel.presets import from_preset
    from gvrp_core.model.terms import AUTO, Terms
    from gvrp_core.studies.one_leg import Calculator, Leg

    vehicle, terms = from_preset(preset), Terms.checked(**scoring)
    if terms.country == AUTO and "country" in scoring:
        raise refusal("One leg has no depot to take a country from.", "Name the country, such as DE.")
    leg = Leg.checked(km=km, speed=vehicle.speed_kmh if speed is None else speed, load=load, grade=grade)
    priced = Calculator(vehicle, terms, leg).priced()
    printing.say_notes(priced["notes"])
    line = "{fuel:,.4f} {unit}: {co2e_kg:,.3f} kg CO2e, of which {co2e_ttw_kg:,.3f} kg at the exhaust."
    printing.show_json(priced) if as_json else printing.show(line.format(**priced))


@app.command()
@with_options(reading=READING, scoring=SCORING, search=SEARCH[1:], display=DISPLAY)
def compare(
    orders: Orders, *, methods: Annotated[str | None, typer.Option(help="A,B. Default: all that can plan it.")] = None,
    out: JsonOut = None, as_json: Json = False, reading: Options, scoring: Options, search: Options, display: Options,
) -> None:  # fmt: skip
    """Run several methods on one problem."""
    from gvrp_core.views.studies import race_table

    delivery = PlansDelivery(out, as_json, display, input_files(orders, reading | search))
    with printing.progress() as monitor:
        problem = gvrp.read(orders, monitor=monitor, **reading, **scoring)
        results = gvrp.compare(problem, methods, monitor=monitor, **search)
    delivery.hand_over(results, {"plans": [r.to_dict() for r in results]}, race_table(results, delivery.display))


@app.command()
@with_options(reading=READING, scoring=BETWEEN_GOALS, search=SEARCH, display=DISPLAY)
def front(
    orders: Orders, *, between: Annotated[str, typer.Option(help="distance,co2e or cost,co2e.")] = "distance,co2e",
    out: JsonOut = None, as_json: Json = False, reading: Options, scoring: Options, search: Options, display: Options,
) -> None:  # fmt: skip
    """Find the trade-off front, by ruin-recreate over a range of weights or by nsga3."""
    from gvrp_core.studies.front import TradeOff, first_goal
    from gvrp_core.views.studies import front_table, front_verdict

    delivery, goal = PlansDelivery(out, as_json, display, input_files(orders, reading | search)), first_goal(between)
    with printing.progress() as monitor:
        problem = gvrp.read(orders, monitor=monitor, **reading, **scoring)
        results = gvrp.front(problem, between, monitor=monitor, **search)
    found = TradeOff(goal, results, was_stopped=monitor.is_stopped)
    printing.say(front_verdict(found, delivery.display))
    delivery.hand_over(results, {"plans": [r.to_dict() for r in results]}, front_table(found, delivery.display))


@app.command()
@with_options(reading=READING, scoring=SCORING, search=SEARCH + RESTART, display=DISPLAY)
def sweep(
    orders: Orders, *,
    vary: Vary,
    scheduler: Scheduler = None,
    out: JsonOut = None, as_json: Json = False, reading: Options, scoring: Options, search: Options, display: Options,
) -> None:  # fmt: skip
    """Solve every combination."""
    from gvrp_core.studies.scenarios.changes import typed_value
    from gvrp_core.views.studies import sweep_rows

    delivery = PlansDelivery(out, as_json, display, input_files(orders, reading | search))
    values = {name: [typed_value(text) for text in texts.split(",")] for name, texts in pairs(vary).items()}
    with printing.progress() as monitor:
        problem = gvrp.read(orders, monitor=monitor, **reading, **scoring)
        scenarios = gvrp.sweep(problem, values, scheduler=scheduler, monitor=monitor, **search)
    if monitor.is_stopped:
        printing.say(f"This sweep is partial: it was stopped with {counted(len(scenarios), 'scenario')} begun.")
    table = sweep_rows({scenario.name: scenario.result for scenario in scenarios}, delivery.display)
    delivery.hand_over([v.result for v in scenarios], {"scenarios": [v.to_dict() for v in scenarios]}, table)


@app.command()
@with_options(reading=READING + PERIOD, scoring=SCORING, search=SEARCH, display=DISPLAY + STATEMENT)
def history(
    orders: Orders, *,
    as_driven: Annotated[bool, typer.Option("--as-driven", help="Only score the days, and plan none.")] = False,
    scheduler: Scheduler = None,
    out: DaysOut = None,
    as_json: Json = False, reading: Options, scoring: Options, search: Options, display: Options,
) -> None:  # fmt: skip
    """Score every date as it was driven, and plan it again."""
    options = reading | scoring | search
    delivery = DaysDelivery(out or [], as_json, display, input_files(orders, options))
    with printing.progress() as monitor:
        found = gvrp.history(orders, as_driven=as_driven, scheduler=scheduler, monitor=monitor, **options)
    delivery.hand_over(found, printing.show_history)


@app.command()
@with_options(reading=READING + PERIOD, scoring=FOR_A_FLEET, search=SEARCH, display=DISPLAY)
def fleet(
    orders: Orders, *,
    max_co2e: Annotated[float | None, typer.Option(metavar="KG", help="Over all the dates together.")] = None,
    scheduler: Scheduler = None, out: DaysOut = None, as_json: Json = False,
    reading: Options, scoring: Options, search: Options, display: Options,
) -> None:  # fmt: skip
    """Choose how many of each type to keep, over all the dates. A count is the most that may be kept."""
    options = reading | scoring | search
    delivery = DaysDelivery(out or [], as_json, display, input_files(orders, options))
    with printing.progress() as monitor:
        found = gvrp.fleet(orders, max_co2e=max_co2e, scheduler=scheduler, monitor=monitor, **options)
    delivery.hand_over(found, printing.show_fleet)


@app.command("map")
@with_options(reading=FOR_A_MAP)
def public_map(
    orders: Orders, *,
    download: Annotated[bool, typer.Option("--download", help="Fetch it, or update it, and keep it.")] = False,
    postcodes: Annotated[str | None, typer.Option(metavar="COUNTRY", help="Fetch its postcodes first.")] = None,
    as_json: Json = False, reading: Options,
) -> None:  # fmt: skip
    """Name the smallest public map that holds the orders."""
    from gvrp_core.cli.maps import offer

    offer(orders, reading, download, postcodes, as_json)


@app.command()
def roads(
    extract: Annotated[Path, typer.Argument(help="An OpenStreetMap extract, .osm.pbf.")], port: Port = 5000
) -> None:
    """Build and serve a local road network."""
    from gvrp_core.roads.services.server import serve

    serve(extract, port, printing.say)
