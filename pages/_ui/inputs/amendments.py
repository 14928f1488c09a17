"""What was changed beside the plan, shown beside the tables that it leaves as they are."""

import streamlit as st

from gvrp_core.workspace.actions import editing
from gvrp_core.workspace.workspace import Workspace
from pages._ui.widgets import guarded, say


def listing(workspace: Workspace, *kinds: type) -> None:
    for amendment in (made for made in workspace.plan_inputs.days_amendments if isinstance(made, kinds)):
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"{amendment}, on Plan and for this day alone. The table below is unchanged.", "info")
            st.button(
                "Reverse that", f"withdraw {id(amendment)}", on_click=guarded(editing.withdraw, workspace, amendment)
            )
