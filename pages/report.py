"""What to hand to management, to drivers and to other systems."""

import streamlit as st

from gvrp_core.evaluation.schedule.hours_check import UNLAWFUL
from gvrp_core.exports.targets import NEED_GEOGRAPHY
from gvrp_core.studies.scenarios.study import Scenario
from gvrp_core.support.notes import plain_warning
from gvrp_core.views import comparisons
from gvrp_core.views.plan import tables
from gvrp_core.workspace.actions import month
from gvrp_core.workspace.actions.exporting import changes
from pages._ui import widgets
from pages._ui.inputs import cards
from pages._ui.plan import downloads
from pages._ui.registry import current
from pages._ui.studies import all_days, saved

DATA_FILES = {
    ".xlsx": "Workbook",
    ".csv": "Stops as CSV",
    ".json": "JSON",
    ".geojson": "GeoJSON",
    ".gpx": "GPX",
    ".sol": "VRPLIB",
}

workspace = current()
widgets.heading("Report", "Hand the plan to management, to drivers and to other systems.")
result, display = widgets.need_plan(), workspace.display
widgets.unfinished(result)
widgets.say(plain_warning(result.notes, UNLAWFUL), "warning")
changed, is_one_day = changes(workspace), not month.dates(workspace)

management, drivers, systems = (column.container(border=True, height="stretch") for column in st.columns([3, 3, 4]))
with management:
    st.subheader("For management")
    st.container(height="stretch").markdown(
        "A first page with the decision and the day to play, then the charts and all that you have explored. "
        "It opens offline and prints on A4."
    )
    downloads.report(workspace, result, type="primary", width="stretch")
with drivers:
    st.subheader("For drivers")
    st.container(height="stretch").markdown(
        "Freeze a dated version, and give each driver their own run, on paper or for a phone."
    )
    downloads.issue_button(workspace, result, changed, width="stretch")
with systems:
    st.subheader("For other systems")
    st.container(height="stretch").markdown("Always in km. The workbook and the CSV carry your own columns too.")
    with st.container(horizontal=True, gap="xsmall"):
        for suffix, label in DATA_FILES.items():
            if result.problem.is_geographic or suffix not in NEED_GEOGRAPHY:
                downloads.data(workspace, result, label, f"plan{suffix}")

downloads.issued_runs(workspace, changed)
widgets.metrics(result)
about = comparisons.standing(result), comparisons.leases_apart(result, display), cards.unscaled_day(workspace)
widgets.say(" ".join(filter(None, about)), "quiet")
left, right = st.columns([3, 2], gap="medium")
with left:
    st.subheader("A day and a year")
    widgets.text_table(comparisons.against_baseline(result, display, with_year=is_one_day))
    if not is_one_day:
        all_days.year(workspace)
with right:
    st.subheader("CO2e by scope")
    widgets.text_table(tables.scope_table(result, display, with_year=is_one_day))
    widgets.say(tables.intensity(result, display), "quiet")
    widgets.say(tables.scope_notes(result), "quiet")
    st.subheader("NOx and particles, a day")
    widgets.text_table(tables.exhaust_table(result, display))
    saved.save_form(workspace, result, Scenario({}, result), workspace.state.title)
