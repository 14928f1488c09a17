"""Uploads, column choices and editors: what the Orders and Fleet pages share."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.readers.columns import COLUMNS, Role
from gvrp_core.readers.headers import option_key
from gvrp_core.readers.records import Records
from gvrp_core.readers.table import Table, Upload
from gvrp_core.views.inputs import NOT_USED, template, text_frame, titles, understood, without_flags
from pages._ui import loading
from pages._ui.widgets import guarded, literal, say, text_table
from pages._ui.workspace import Workspace


def fresh_key(workspace: Workspace, name: str) -> str:
    """An uploader or editor is emptied by giving it a new key once its content has been taken."""
    return f"{name} {st.session_state.get('taken', 0)} {id(workspace.draft)}"


def taking(key: str, take: Callable[[Any], None]) -> dict[str, Any]:
    def changed() -> None:
        st.session_state["taken"] = st.session_state.get("taken", 0) + 1
        if st.session_state.get(key):
            take(st.session_state[key])

    return {"key": key, "on_change": guarded(changed)}


def uploader(workspace: Workspace, label: str, take: Callable[[Upload], None], **options: Any) -> None:
    st.file_uploader(
        label, **taking(fresh_key(workspace, label), lambda file: take(Upload(file.name, file.getvalue()))), **options
    )


def template_button(role: Role) -> None:
    st.download_button(
        "Template", template(role), f"{role}-template.csv", "text/csv", icon=":material/download:", on_click="ignore"
    )


def sheet_question(workspace: Workspace) -> None:
    if asked := workspace.kept.get("which sheet"):
        upload, fault = asked
        say(without_flags(str(fault)), "warning")
        with st.container(horizontal=True):
            for name in fault.choices:
                st.button(
                    literal(name),
                    on_click=guarded(loading.upload_orders, workspace, upload, loading.Reading(sheet=name)),
                )


def cell_editor(workspace: Workspace, role: Role, table: Table) -> None:
    """The user's own cells, under the row numbers of their spreadsheet."""
    frame = text_frame(table).set_axis([str(index) for index in range(len(table.header))], axis=1)
    config = {str(index): st.column_config.TextColumn(title) for index, title in enumerate(titles(table, role))}
    frame.insert(0, "row", table.row_numbers)
    config["row"] = st.column_config.NumberColumn("Row", disabled=True, pinned=True, width=55)

    def take(state: dict[str, Any]) -> None:
        loading.revise(
            workspace, None, **{role: edited(table, state, lambda name: int(name) if name.isdigit() else None)}
        )

    options = taking(fresh_key(workspace, role), take)
    st.data_editor(
        frame,
        hide_index=True,
        column_config=config,
        num_rows="dynamic",
        height=min(420, 75 + 35 * len(frame)),
        placeholder="",
        **options,
    )


def edited(table: Table, state: dict[str, Any], index_of: Callable[[str], int | None]) -> Table:
    def by_index(cells: dict[str, Any]) -> dict[int, Any]:
        return {index: cell for name, cell in cells.items() if (index := index_of(name)) is not None}

    changes = {int(row): by_index(cells) for row, cells in state["edited_rows"].items()}
    return table.edited(changes, state["deleted_rows"], [by_index(cells) for cells in state["added_rows"]])


def column_choices(workspace: Workspace, records: Records) -> None:
    """Which column was taken as what, with the means to correct it."""
    columns, role, header = COLUMNS[records.role], records.role, records.table.header
    left, right = st.columns([3, 2], gap="medium")
    with left:
        text_table(understood(records))
    with right:
        say("Correct a column here. The correction is remembered for the next file with the same headers.", "quiet")
        index = st.selectbox(
            "Your column", range(len(header)), format_func=header.__getitem__, key=f"{role} column {header}"
        )
        field = next((field for field, match in records.matches.items() if match.index == index), "")

        def take_as(chosen: str) -> None:
            changes = {option_key(role, field): ""} if field else {}
            changes |= {option_key(role, chosen): header[index]} if chosen in columns else {}
            loading.reread(workspace, records.reading.but(columns=records.reading.columns | changes))

        labels = {NOT_USED: NOT_USED} | {name: column.label for name, column in columns.items()}
        st.selectbox(
            "Is taken as",
            labels,
            list(labels).index(field or NOT_USED),
            labels.__getitem__,
            **taking(fresh_key(workspace, f"{role} as {index}"), take_as),
        )
        if field and len(units := list(columns[field].units)) > 1:
            now, answer = (
                records.units.get(field),
                partial(records.reading.answered, f"units.{option_key(role, field)}"),
            )
            options = taking(
                fresh_key(workspace, f"{role} unit {index}"), lambda unit: loading.reread(workspace, answer(unit))
            )
            st.selectbox("In the unit", units, units.index(now) if now in units else None, **options)
