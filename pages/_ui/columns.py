"""What was taken as what: for consent to new headers, and for corrections at any time."""

from functools import partial

import streamlit as st

from gvrp_core.readers import encodings, national_grids
from gvrp_core.readers.columns import COLUMNS
from gvrp_core.readers.inputs import Draft
from gvrp_core.readers.records import Records
from gvrp_core.readers.sheet import FEATURE_FIELDS, ColumnDoubt, Sheet
from gvrp_core.support.text import counted, listed
from gvrp_core.views.inputs import NOT_USED, examples, understood, unit_label
from gvrp_core.workspace import revising
from gvrp_core.workspace.workspace import Workspace
from pages._ui.input_tables import fresh_key, taking
from pages._ui.widgets import bound, guarded, literal, say, text_table

MOST_DOUBTS_IN_LINE = 12


def consent(workspace: Workspace, draft: Draft) -> None:
    if not draft.unconfirmed:
        return
    count = sum(len(_by_column(records)) for records in draft.unconfirmed)
    with st.container(border=True, gap="small"):
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"{counted(count, 'column')} to check. Your answer is remembered for these headers.", "warning")
            confirm = guarded(revising.reread, workspace, draft.confirmed())
            st.button("Yes, read it like this", type="primary", icon=":material/check:", on_click=confirm)
            if not draft.faults:
                st.button("Discard", "discard new", type="tertiary", on_click=guarded(revising.discard, workspace))
        for records in draft.unconfirmed:
            doubted = dict(list(_by_column(records).items())[:MOST_DOUBTS_IN_LINE])
            for index, its in doubted.items():
                _doubt(workspace, records, index, its)
            say(f"The other columns of {records.table.name}:", "quiet")
            text_table(understood(records, without=doubted))


def _by_column(records: Records) -> dict[int, list[ColumnDoubt]]:
    found: dict[int, list[ColumnDoubt]] = {}
    for doubt in records.column_doubts:
        found.setdefault(doubt.index, []).append(doubt)
    return found


def _doubt(workspace: Workspace, records: Records, index: int, doubts: list[ColumnDoubt]) -> None:
    header = records.table.header[index]
    column, words, means = st.columns([3, 4, 4], vertical_alignment="center")
    with column, st.container(gap=None):
        say(header, "strong")
        say(examples(records.table, index), "quiet")
    with words:
        say(" ".join(doubt.text for doubt in doubts))
    with means, st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        _choices(workspace, records, index, f"{header} is taken as", f"Unit of {header}", "collapsed")
        if not doubts[0].is_used:
            label = COLUMNS[records.role][doubts[0].field].label
            use = guarded(_take_as, workspace, records, index, doubts[0].field)
            st.button(f"Use as {label}", f"use {records.role} {index}", on_click=use)


def corrections(workspace: Workspace, records: Records) -> None:
    header = records.table.header
    left, right = st.columns([3, 2], gap="medium")
    with left:
        say(records.table.name, "strong")
        text_table(understood(records))
    with right:
        say("Correct a column here. The correction is remembered for the next file with the same headers.", "quiet")
        key = f"{records.role} column {header}"
        index = st.selectbox("Your column", range(len(header)), format_func=header.__getitem__, key=key)
        _choices(workspace, records, index, "Is taken as", "In the unit", "visible")
        if records.table.source and not encodings.is_guessed(records.table):
            _encoding(workspace, records, "visible")
        if "x" in records.matches and records.role in ("orders", "customers"):
            grid(workspace, records, "columns")


def _choices(workspace: Workspace, records: Records, index: int, label: str, of_unit: str, shown: str) -> None:
    columns, name = COLUMNS[records.role], f"{records.role} {index} {shown}"
    field = _field_of(records, index)
    labels = {NOT_USED: NOT_USED} | {name: column.label for name, column in columns.items()}
    options = taking(
        fresh_key(workspace, f"as {name}"), partial(_take_as, workspace, records, index), field or NOT_USED
    )
    options["label_visibility"] = shown
    st.selectbox(literal(label), labels, list(labels).index(field or NOT_USED), labels.__getitem__, **options)
    if field in records.units and len(units := list(columns[field].units)) > 1:
        now, answer = records.units.get(field), partial(records.reading.answered, f"units.{records.key(field)}")
        key, drawn = fresh_key(workspace, f"unit {name}"), now if now in units else None
        options |= taking(key, lambda unit: revising.reread(workspace, answer(unit)), drawn)
        st.selectbox(literal(of_unit), units, units.index(drawn) if drawn else None, unit_label, **options)


def _field_of(records: Records, index: int) -> str:
    if index in records.flags:
        return FEATURE_FIELDS[records.role]
    return next((field for field, match in records.matches.items() if match.index == index), "")


def _take_as(workspace: Workspace, records: Records, index: int, chosen: str) -> None:
    reading, role = records.reading, records.role
    if field := _field_of(records, index):
        reading = reading.with_column(role, field, "")
    if chosen != NOT_USED:
        reading = reading.with_column(role, chosen, records.table.header[index])
    revising.reread(workspace, reading)


def guessed_letters(workspace: Workspace, records: Records | None) -> None:
    if records and encodings.is_guessed(records.table):
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"Do these read as they should? {listed(encodings.telling_texts(records.table))}", "info")
            _encoding(workspace, records, "collapsed")


def _encoding(workspace: Workspace, records: Records, shown: str) -> None:
    now = records.table.encoding
    labels = {now: now} | encodings.LABELS
    options = bound(f"{records.role} encoding", now, partial(revising.change_encoding, workspace, records.role))
    options |= {"label_visibility": shown, "width": 300}
    st.selectbox("Encoding", labels, format_func=labels.__getitem__, **options)


def grid(workspace: Workspace, records: Sheet, place: str) -> None:
    """The likely grids are offered by where they put the stops. Any other can be typed as its EPSG code."""
    now = records.reading.crs
    labels = ({now: now} if now else {}) | national_grids.likely_grids(records)
    chosen = bound(f"grid {place}", now, lambda crs: revising.reread(workspace, records.reading.but(crs=crs)))
    st.selectbox(
        "National grid",
        labels,
        None,
        lambda name: labels.get(name, name),
        placeholder="National grid, or type its EPSG code",
        accept_new_options=True,
        label_visibility="visible" if place == "columns" else "collapsed",
        **chosen,
    )
