"""Says what this is, and offers a sample or an upload."""

from functools import partial

import streamlit as st

from gvrp_core.workspace.opening import SAMPLES
from pages._ui import loading, recent, widgets
from pages._ui.input_tables import template_button, uploader
from pages._ui.registry import current

workspace = current()


def show_saved() -> None:
    workspace.kept["what-if.part"] = "Saved"
    widgets.go_to("what_if")


st.title("Green route planner")
st.markdown(
    "Turn tomorrow's orders into routes, and see where the fuel, kilometres, money and CO2e go. "
    "Then try electric vans, a lower speed or a carbon price, and hand the result to drivers and management."
)

st.header("Try a sample")
for column, (name, about) in zip(st.columns(len(SAMPLES)), SAMPLES.items(), strict=True):
    with column.container(border=True, height="stretch"):
        st.subheader(about["title"])
        st.caption(about["place"])
        st.container(height="stretch").markdown(about["story"])
        open_it = widgets.guarded(loading.open_sample, workspace, name)
        st.button(
            "See the month" if "date" in about else "Plan this day",
            f"sample-{name}",
            type="primary",
            icon=":material/route:",
            width="stretch",
            on_click=open_it,
        )

left, right = st.columns(2, gap="medium")
with left:
    st.header("Upload orders")
    label = f"{loading.FILE_TYPES}, a saved scenario, or a benchmark file"
    uploader(workspace, label, partial(loading.upload_orders, workspace))
    st.markdown(
        "Use the spreadsheet that you already have: a row for each stop, with a position or an address. "
        "Weights, time windows and a fleet are optional. Your orders stay on the machine that runs this page."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        template_button("orders")
        st.button("Saved scenarios", icon=":material/folder_open:", on_click=show_saved)
with right:
    recent.listing(workspace)
