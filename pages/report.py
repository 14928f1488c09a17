"""What to hand to management, to drivers and to other systems."""

from functools import partial

import streamlit as st

from gvrp_core.exports import NEED_GEOGRAPHY, data_file, documents
from gvrp_core.support.text import counted
from gvrp_core.views import comparisons, tables
from pages._ui import saved, widgets
from pages._ui.registry import current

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
if result.unserved:
    widgets.say(f"Not served, and on no driver's sheet: {tables.unserved_labels(result)}. Plan says why.", "warning")
if result.violations:
    widgets.say(f"This plan breaks {counted(len(result.violations), 'rule')}. Plan lists them.", "error")
study = workspace.finding("scenarios", result)
download = partial(st.download_button, icon=":material/download:", on_click="ignore")
make_report, make_sheets = (
    partial(documents.report, result, display, study, workspace.title),
    partial(documents.driver_sheets, result, display),
)

management, drivers, systems = (column.container(border=True, height="stretch") for column in st.columns([3, 3, 4]))
with management:
    st.subheader("For management")
    scenarios = "the What-if scenarios" if study else "any scenarios that you plan on What-if"
    st.container(height="stretch").markdown(
        f"The figures, map, charts and assumptions, with {scenarios}. It opens offline and prints on A4."
    )
    download("Report", make_report, "report.html", "text/html", type="primary", width="stretch")
with drivers:
    st.subheader("For drivers")
    st.container(height="stretch").markdown(
        "A page for each vehicle: stops, times, notes, advised speed and the loading order."
    )
    download("Driver sheets", make_sheets, "driver-sheets.html", "text/html", type="primary", width="stretch")
with systems:
    st.subheader("For other systems")
    st.container(height="stretch").markdown("Always in km. The workbook and the CSV carry your own columns too.")
    with st.container(horizontal=True, gap="xsmall"):
        for suffix, label in DATA_FILES.items():
            if result.problem.is_geographic or suffix not in NEED_GEOGRAPHY:
                download(label, partial(data_file, result, suffix), f"plan{suffix}")

widgets.metrics(result, result.base)
widgets.say(comparisons.standing(result), "quiet")
left, right = st.columns([3, 2], gap="medium")
with left:
    st.subheader("A day and a year")
    widgets.text_table(comparisons.against_baseline(result, display))
with right:
    st.subheader("CO2e by scope")
    widgets.text_table(tables.scope_table(result, display))
    widgets.say(tables.intensity(result, display), "quiet")
    saved.save_form(workspace, result, workspace.title)
