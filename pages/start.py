"""Says what this is, and offers a sample or an upload."""

import streamlit as st

from gvrp_core.readers.table import Upload
from pages._ui import loading, widgets
from pages._ui.input_tables import template_button, uploader
from pages._ui.registry import current

workspace = current()


def take(upload: Upload) -> None:
    loading.upload_orders(workspace, upload)
    workspace.kept.setdefault("go to", widgets.page("orders"))


st.title("Green route planner")
st.markdown(
    "Turn tomorrow's orders into routes, and see where the fuel, kilometres, money and CO2e go. "
    "Then try electric vans, a lower speed or a carbon price, and hand the result to drivers and management."
)

st.header("Try a sample")
for column, (name, about) in zip(st.columns(len(loading.SAMPLES)), loading.SAMPLES.items(), strict=True):
    with column.container(border=True, height="stretch"):
        st.subheader(about["title"])
        st.caption(about["place"])
        st.container(height="stretch").markdown(about["story"])
        open_it = widgets.guarded(loading.open_sample, workspace, name)
        st.button(
            "Plan this day",
            f"sample-{name}",
            type="primary",
            icon=":material/route:",
            width="stretch",
            on_click=open_it,
        )

st.header("Upload orders")
left, right = st.columns(2, gap="medium")
with left:
    uploader(workspace, f"{loading.FILE_TYPES}, a saved scenario, or a benchmark file", take)
with right:
    st.markdown(
        "Use the spreadsheet that you already have: a row for each stop, with a position or an address. "
        "Weights, time windows and a fleet are optional. Your orders stay on this machine."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        template_button("orders")
        saved = {"what-if.part": "Saved", "go to": widgets.page("what_if")}
        st.button("Saved scenarios", icon=":material/folder_open:", on_click=workspace.kept.update, args=(saved,))
