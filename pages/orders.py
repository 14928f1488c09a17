"""Upload orders, see how they were understood, mend them, and place the depot."""

from functools import partial

import streamlit as st

from gvrp_core.readers.columns import COLUMNS, Role
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.readers.mending import with_new_column
from gvrp_core.readers.orders.places import KG_PER_MINUTE, RELOAD_MIN, SERVICE_MIN, lacks_reload_time
from gvrp_core.readers.orders.splitting import too_large
from gvrp_core.studies.editing.amendments import Added, Cancelled
from gvrp_core.support.text import counted, listed
from gvrp_core.views.inputs import doubts, summary
from gvrp_core.workspace.actions import revising
from pages._ui import loading, widgets
from pages._ui.inputs import (
    amendments,
    columns,
    consent,
    editors,
    input_tables,
    lines,
    map_form,
    mending,
    placing,
    road_form,
    zone_form,
)
from pages._ui.registry import current
from pages._ui.widgets import bound, guarded, number, say

workspace = current()
ROLES: tuple[Role, ...] = ("orders", "customers", "depots")


def offers(parsed: ParsedInput) -> None:
    reading = parsed.inputs.reading
    large = [order.label for order in too_large(parsed.orders, parsed.equipped_fleet)]
    if large and not reading.split_heavy:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"Too large for any vehicle: {listed(large, 4)}.", "warning")
            st.button(
                "Split into loads that fit",
                on_click=guarded(revising.revise, workspace, reading=reading.but(split_heavy=True)),
            )
    if reading.set_aside:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(
                f"{counted(len(reading.set_aside), 'row')} set aside, and not planned: {listed(reading.set_aside)}.",
                "warning",
            )
            st.button("Bring back", on_click=guarded(revising.revise, workspace, reading=reading.but(set_aside=())))


def usual_times(parsed: ParsedInput) -> None:
    """Show a control for each time that a table leaves open."""
    reading, is_real = parsed.inputs.reading, parsed.is_geographic
    stop = f"{SERVICE_MIN:g}, and 1 for each {KG_PER_MINUTE:g} kg" if is_real else "0"
    reloads = any(map(lacks_reload_time, parsed.fleet))
    controls = [("service_min", "Minutes at each stop", stop)] * parsed.lacks_service_times
    controls += [("reload_min", "Minutes to load a vehicle", f"{RELOAD_MIN * is_real:g}")] * reloads

    def store(name: str, minutes: float | None) -> None:
        revising.revise(workspace, reading=reading.but(**{name: minutes}))

    for column, (name, label, usual) in zip(st.columns(4) if controls else (), controls, strict=False):
        with column:
            number(
                label, name, getattr(reading, name), partial(store, name), (0, 1440), placeholder=f"Assumed: {usual}"
            )


def cells(parsed: ParsedInput) -> None:
    table = parsed.inputs.orders
    editors.cell_editor(workspace, "orders", table, parsed.rows_of_other_dates)
    absent = {
        name: column.title
        for name, column in COLUMNS["orders"].items()
        if name not in parsed.main.matches and not name.startswith("depot")
    }
    add = partial(with_new_column, parsed.inputs, "orders")
    widgets.adder("Add a column", absent, lambda name: revising.revise(workspace, add(name)), width=240)
    for role in (role for role in ROLES[1:] if role in parsed.records):
        st.subheader(role.capitalize())
        editors.cell_editor(workspace, role, getattr(parsed.inputs, role))


def day(parsed: ParsedInput) -> None:
    reading = parsed.inputs.reading
    if len(parsed.dates) > 1 and reading.date in parsed.dates:
        chosen = bound("date", reading.date, lambda date: revising.revise(workspace, reading=reading.but(date=date)))
        st.selectbox("Date", parsed.dates, label_visibility="collapsed", width=160, **chosen)


def standing(parsed: ParsedInput) -> bool:
    """Show what needs the planner's attention. Tell whether that includes the address server."""
    with st.container(horizontal=True, vertical_alignment="center"):
        day(parsed)
        say("" if workspace.state.pending else summary(workspace.problem, workspace.plan_inputs.road_server), "good")
    consent.panel(workspace, parsed)
    offers_map = map_form.offer(workspace, parsed)
    mending.faults(workspace, parsed)
    lines.merging(workspace, parsed)
    say(doubts(parsed, *ROLES), "warning")
    for role in ROLES:
        columns.guessed_letters(workspace, parsed.records.get(role))
    if not offers_map:
        map_form.postcode_offer(workspace, parsed)
    if needs_server := bool(parsed.unplaced_addresses() and (workspace.state.geocoder or not offers_map)):
        road_form.addresses(workspace, parsed)
    offers(parsed)
    usual_times(parsed)
    amendments.listing(workspace, Added, Cancelled)
    return needs_server


widgets.heading("Orders", "Upload the day's orders, and check how they were understood.")
with st.container(horizontal=True, vertical_alignment="center"):
    input_tables.uploader(workspace, "Orders", partial(loading.upload_orders, workspace), label_visibility="collapsed")
    input_tables.template_button("orders")
    if workspace.parsed:
        with st.popover("Depots or customers"):
            for name in ("depots", "customers"):
                take = partial(revising.upload_table, workspace, name)
                input_tables.uploader(workspace, f"{name.capitalize()} in a file of their own", take)
    if workspace.plan_inputs.inputs and not workspace.state.pending:
        st.button(
            "Plan routes", type="primary", icon=":material/route:", on_click=guarded(loading.plan_and_show, workspace)
        )
with st.container():
    input_tables.opening_question(workspace)
if (parsed := workspace.parsed) is None:
    say(f"Upload a {loading.FILE_TYPES} file with a row for each stop, or try a sample on the Start page.", "info")
    st.stop()

if placing.is_stepping(workspace, parsed):
    placing.preview(workspace, parsed)
    st.stop()
with st.container():  # so that a message that comes or goes does not replace the editor below
    shows_server = standing(parsed)
part = widgets.switch("orders.part", ("Table and map", "Columns", "Maps and zones", "Distances"))
if part == "Columns":
    for role in (role for role in ROLES if role in parsed.records):
        columns.corrections(workspace, parsed.records[role])
elif part == "Maps and zones" and not parsed.is_geographic:
    say("Maps and zones need latitude and longitude, and these orders have x and y.", "info")
elif part == "Maps and zones":
    left, right = st.columns([2, 3], gap="medium")
    with left:
        map_form.kept_maps(workspace)
    with right:
        zone_form.zones(workspace, parsed)
elif part == "Distances":
    road_form.distances(workspace, parsed)
    if not shows_server:
        road_form.addresses(workspace, parsed)
else:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        cells(parsed)
    with right:
        placing.preview(workspace, parsed)
if notes := parsed.notes():
    st.subheader("How it was read")
    widgets.notes(notes, "quiet")
