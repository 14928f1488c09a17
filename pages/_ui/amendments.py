"""What was changed beside the plan, shown beside the tables that it leaves as they are."""

import streamlit as st

from pages._ui.widgets import guarded, say
from pages._ui.workspace import Workspace


def listing(workspace: Workspace, *kinds: type) -> None:
    for amendment in (amendment for amendment in workspace.amendments if isinstance(amendment, kinds)):
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"{amendment}, on Plan and for this day alone. The table below is unchanged.", "info")
            st.button("Reverse that", f"withdraw {id(amendment)}", on_click=guarded(workspace.withdraw, amendment))
