"""Buttons that hand the plan out as a file or issue it to its drivers, and what has changed since."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.exports import data_file, documents
from gvrp_core.support.text import counted
from gvrp_core.workspace.actions import exploring, exporting, month, owning
from gvrp_core.workspace.workspace import Workspace
from pages._ui.widgets import deferred, download, guarded, kept, pick, say, text_table

Changes = dict[str, list[str]]  # by driver


def report(workspace: Workspace, shown: Result, **options: Any) -> None:
    def make(result: Result) -> bytes:
        return documents.report(result, workspace.display, explored, title)

    sweeps, title = exploring.swept(workspace, shown), workspace.state.title
    found = exploring.scenarios(workspace, shown), sweeps, exploring.trade_offs(workspace)
    explored = documents.Explored(*found, target=owning.target(workspace))
    if study := owning.up_to_date_study(workspace):
        explored = explored._replace(fleet_plan=(study, owning.chosen(workspace, study)))
    if month.dates(workspace):
        explored = explored._replace(
            history=month.up_to_date_history(workspace), confirmations=month.confirmations(workspace)
        )
    _button(workspace, shown, "Report", "report.html", make, **options)


def driver_sheets(workspace: Workspace, shown: Result, **options: Any) -> None:
    def make(result: Result) -> bytes:
        return documents.driver_sheets(result, workspace.display)

    _button(workspace, shown, "Driver sheets", "driver-sheets.html", make, **options)


def data(workspace: Workspace, shown: Result, label: str, name: str) -> None:
    _button(workspace, shown, label, name, lambda result: data_file(result, name[name.index(".") :]))


def _button(
    workspace: Workspace, shown: Result, label: str, name: str, make: Callable[[Result], bytes], **options: Any
) -> None:
    content = deferred(lambda: make(exporting.handed_out(workspace, shown)))
    download(label, content, exporting.file_name(workspace, name), **options)


def issue_button(workspace: Workspace, result: Result, changed: Changes, **options: Any) -> None:
    issued = len(exporting.versions(workspace))
    is_due = not issued or bool(changed)
    st.button(
        "Issue" if not issued else f"Issue version {issued + 1}" if is_due else f"Issued as version {issued}",
        icon=":material/send:",
        type="primary",
        on_click=guarded(exporting.issue, workspace, result),
        disabled=not is_due or workspace.is_out_of_date or not result.evaluated,
        **options,
    )


def issue_standing(workspace: Workspace, changed: Changes) -> str:
    if changed:
        version = len(exporting.versions(workspace))
        return f"Since version {version} was issued, the plan has changed for {counted(len(changed), 'driver')}."
    return ""


def change_table(changed: Changes, title: str = "Not yet issued") -> None:
    if changed:
        text_table(
            pd.DataFrame([(name, " ".join(changes)) for name, changes in changed.items()], columns=["Driver", title])
        )


def issued_runs(workspace: Workspace, changed: Changes) -> None:
    if not (versions := exporting.versions(workspace)):
        return
    with st.container(border=True):
        st.subheader("Issued runs")
        say(issue_standing(workspace, changed), "warning")
        change_table(changed)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            labels = {
                version.version: f"{version.version}, issued on {version.issued_at}" for version in reversed(versions)
            }
            version = pick("Version", labels, f"issued.version {len(versions)}", len(versions), width=270)
            files = exporting.files(workspace, version)
            download("Print all", files.paper, files.file_name())
            download("A file for each", files.archive, files.file_name(suffix=".zip"))
            names = sorted(files.handout.runs)
            name = st.selectbox("Driver", names, width=200, **kept("issued.driver", names[0], names))
            download("Paper", partial(files.paper, name), files.file_name(name, "-paper.html"))
            download("Phone", partial(files.phone, name), files.file_name(name))
        change_table(files.changes, f"From version {version - 1} to {version}")
