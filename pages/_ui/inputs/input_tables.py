"""Uploads and templates: what the Start, Orders and Fleet pages share."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gvrp_core.readers.columns import Role
from gvrp_core.readers.files import encodings
from gvrp_core.readers.options import Reading
from gvrp_core.readers.table import Upload
from gvrp_core.support.errors import InputError
from gvrp_core.views.inputs import template
from gvrp_core.workspace.workspace import Workspace
from pages._ui import loading
from pages._ui.registry import is_own
from pages._ui.widgets import adder, download, guarded, literal, say, watched


def fresh_key(workspace: Workspace, name: str) -> str:
    """An uploader or a list is emptied by giving it a new key once its content has been taken."""
    return f"{name} {st.session_state.get('taken', 0)} {id(workspace.parsed)}"


def taking(key: str, take: Callable[[Any], None], drawn: Any = None) -> dict[str, Any]:
    def changed(value: Any) -> None:
        st.session_state["taken"] = st.session_state.get("taken", 0) + 1
        if value:
            take(value)

    return watched(key, drawn, changed)


def uploader(workspace: Workspace, label: str, take: Callable[[Upload], None], **options: Any) -> None:
    st.file_uploader(
        label, **taking(fresh_key(workspace, label), lambda file: take(Upload(file.name, file.getvalue()))), **options
    )


def template_button(role: Role) -> None:
    download("Template", template(role), f"{role}-template.csv", mime="text/csv")


def opening_question(workspace: Workspace) -> None:
    if is_own(workspace) and (asked := workspace.kept.get("to open")):
        upload, fault = asked
        say(InputError(fault).plain, "warning")

        def answer(choice: str) -> None:
            loading.upload_orders(workspace, upload, Reading().answered(fault.asks, choice))

        if fault.asks == "encoding":
            adder("Choose the encoding", encodings.LABELS, answer, width=320)
            return
        with st.container(horizontal=True):
            for name in fault.choices:
                st.button(literal(name), on_click=guarded(answer, name))
