"""Issue the plan, take each driver's run, and see what has changed since."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.support.text import counted
from gvrp_core.workspace.actions import issuing
from gvrp_core.workspace.workspace import Workspace
from pages._ui.widgets import guarded, kept, say, text_table

Changes = dict[str, list[str]]  # by driver


def issue_button(workspace: Workspace, result: Result, changed: Changes, **options: Any) -> None:
    issued = len(issuing.versions(workspace))
    is_due = not issued or bool(changed)
    st.button(
        "Issue" if not issued else f"Issue version {issued + 1}" if is_due else f"Issued as version {issued}",
        icon=":material/send:",
        type="primary",
        on_click=guarded(issuing.issue, workspace, result),
        disabled=not is_due or workspace.is_out_of_date or not result.evaluated,
        **options,
    )


def issue_standing(workspace: Workspace, changed: Changes) -> str:
    if changed:
        version = len(issuing.versions(workspace))
        return f"Since version {version} was issued, the plan has changed for {counted(len(changed), 'driver')}."
    return ""


def change_table(changed: Changes, title: str = "Not yet issued") -> None:
    if changed:
        text_table(
            pd.DataFrame([(name, " ".join(changes)) for name, changes in changed.items()], columns=["Driver", title])
        )


def issued_runs(workspace: Workspace, changed: Changes) -> None:
    if not (versions := issuing.versions(workspace)):
        return
    with st.container(border=True):
        st.subheader("Issued runs")
        say(issue_standing(workspace, changed), "warning")
        change_table(changed)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            labels = {
                version.version: f"{version.version}, issued on {version.issued_at}" for version in reversed(versions)
            }
            chosen = kept(f"issued.version {len(versions)}", len(versions), list(labels))
            version = st.selectbox("Version", labels, format_func=labels.__getitem__, width=270, **chosen)
            files = issuing.files(workspace, version)
            _download("Print all", files.paper, files.file_name())
            _download("A file for each", files.archive, files.file_name(suffix=".zip"))
            names = sorted(files.handout.runs)
            name = st.selectbox("Driver", names, width=200, **kept("issued.driver", names[0], names))
            _download("Paper", partial(files.paper, name), files.file_name(name, "-paper.html"))
            _download("Phone", partial(files.phone, name), files.file_name(name))
        change_table(files.changes, f"From version {version - 1} to {version}")


def _download(label: str, make: Callable[[], bytes], name: str) -> None:
    st.download_button(label, make, name, icon=":material/download:", on_click="ignore")
