"""Widgets that are bound to the workspace, and output that keeps users' text as text."""

import html
import re
import time
from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, NoReturn, TypeVar
from urllib.parse import quote

import pandas as pd
import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.readers.cells.numbers import typed_number
from gvrp_core.readers.table import CellError
from gvrp_core.roads.services.service import impatient
from gvrp_core.support.errors import InputError
from gvrp_core.support.text import counted, figure
from gvrp_core.views.comparisons import Headline, headlines
from gvrp_core.views.plan.savings import named_plans
from gvrp_core.views.plan.tables import unserved_labels
from pages._ui.registry import REGISTRY, current

Tone = Literal["plain", "strong", "headline", "served", "quiet", "info", "good", "warning", "error"]
Choice = TypeVar("Choice")
MOST_ROWS_UNSCROLLED = 12
_SIGNED = re.compile(r"[−+][^\w\s&]\d")  # a line must not end between a sign and its currency


def page(name: str) -> Path:
    return Path(__file__).parents[1] / f"{name}.py"


def go_to(name: str) -> None:
    """Ask for a change of page from a callback."""
    st.session_state["go to"] = name


def when(moment: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(moment))


def say(text: str, tone: Tone | str = "plain") -> None:
    """Show text as it is. Streamlit's own messages would read it as Markdown."""
    if text:
        marked = _SIGNED.sub(r'<span class="amount">\g<0></span>', html.escape(text))
        st.html(f'<div class="said {tone}">{marked}</div>')


def notes(each: Sequence[str], tone: Tone = "plain") -> None:
    say("\n".join(f"• {note}" for note in current().display.notes(each)), tone)


def literal(text: str) -> str:
    """Escape text for a widget's label. The word joiner keeps links, emoji codes and arrows from forming."""
    joined = re.sub(r"(?<=[.:@])(?=[^\s\d])|(?<=[-<>])(?=[-=>])", "\u2060", " ".join(text.split()))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", joined)


def priced(label: str) -> str:
    return literal(f"{label} ({current().display.currency})")


class _Callback:
    """Streamlit keeps the callbacks of widgets that are gone, so the action is held by the workspace that it is for."""

    def __call__(self) -> None:
        workspace = current()
        try:
            with workspace.lock, impatient():
                workspace.refresh()
                if action := workspace.actions.get(self):
                    action()
        except InputError as error:
            workspace.tell(error.plain, "error")


def guarded(action: Callable[..., object], *arguments: Any, **options: Any) -> Callable[[], None]:
    """Return a callback that may change the workspace. Its refusal becomes a notice."""
    callback = _Callback()
    current().actions[callback] = partial(action, *arguments, **options)
    return callback


def deferred(make: Callable[[], bytes]) -> Callable[[], bytes]:
    """Have the workspace hold a download's function, since Streamlit keeps a download after its tab has closed."""
    workspace, token = current(), _Callback()
    workspace.actions[token], key = make, workspace.key
    return lambda: REGISTRY.find(key).actions[token]()


def watched(key: str, drawn: Any, take: Callable[[Any], object]) -> dict[str, Any]:
    """Return arguments that hand each change of a widget's value to `take`.

    A browser that lags still reports widgets that are gone, and Streamlit calls each such report a change.
    """

    def changed() -> None:
        nonlocal drawn
        if st.session_state[key] != drawn:
            drawn = st.session_state[key]
            take(drawn)

    return {"key": key, "on_change": guarded(changed)}


def bound(name: str, value: Any, store: Callable[[Any], object]) -> dict[str, Any]:
    """Return arguments that make a widget show `value`, and hand each change to `store`.

    A value that was changed from elsewhere gets a new widget, or a late report from the old one would undo it.
    """
    if st.session_state.get(_key(name), value) != value:
        st.session_state.setdefault("generations", Counter())[name] += 1
    key = _key(name)
    st.session_state[key] = value  # on every run: a widget in a closed popover would miss a value that is sent once
    return watched(key, value, store)


def entered(name: str) -> Any:
    """Return what a bound widget holds, for a button's callback, which may run before the widget's own."""
    return st.session_state[_key(name)]


def _key(name: str) -> str:
    return f"{name} #{st.session_state.get('generations', {}).get(name, 0)}"


def field_of(model: object, name: str, change: Callable[..., None]) -> dict[str, Any]:
    value = getattr(model, name)
    return bound(f"{type(model).__name__}.{name}", value, lambda new: change(**{name: new}))


def kept(key: str, default: Any, among: Sequence[Any] | None = None, holding: Container[Any] = ()) -> dict[str, Any]:
    """Return arguments for a widget whose value outlasts a page or a reload. A value in `holding` stops improving."""
    workspace = current()

    def keep(value: Any) -> None:
        workspace.kept[key] = value
        if value in holding:
            workspace.stop_improving()

    return bound(key, valid(workspace.kept.get(key, default), default, among), keep)


def valid(value: Any, default: Any, among: Sequence[Any] | None) -> Any:
    if among is not None and isinstance(value, list):
        return [item for item in value if item in among]
    return value if among is None or value in among else default


def number(
    label: str,
    name: str,
    value: float | None,
    store: Callable[[Any], object],
    span: tuple[float, float],
    may_be_large: bool = False,
    **options: Any,
) -> None:
    """Take a number as text, since a browser's number box makes 185 of 1,85. With a placeholder it may be blank."""

    def take(text: str) -> None:
        try:
            is_blank = not text.strip() and "placeholder" in options
            typed = None if is_blank else typed_number(text.strip(), may_be_large)
            if typed is not None and not span[0] <= typed <= span[1]:
                raise CellError(f"It cannot be {typed:g}.", f"Write from {figure(span[0], 6)} to {figure(span[1])}.")
            store(typed)
        except CellError as error:
            st.session_state[f"refused {name}"] = " ".join(error.args)

    with st.container(gap="xsmall"):
        st.text_input(label, **bound(name, "" if value is None else f"{value:.10g}", take), **options)
        say(st.session_state.pop(f"refused {name}", ""), "error")


def adder(label: str, choices: dict[Choice, str], add: Callable[[Choice], object], **options: Any) -> None:
    """Draw a list that acts on each choice, and is then empty again."""
    chosen = bound(label, None, lambda name: name is None or add(name))
    options = {"placeholder": label, "label_visibility": "collapsed"} | options
    st.selectbox(label, choices, None, choices.__getitem__, **options, **chosen)


def pick(
    label: str, labels: dict[Any, str], key: str, default: Any, holding: Container[Any] = (), **options: Any
) -> Any:
    """Draw a list whose choice is kept. Without a default it may be empty."""
    chosen = kept(key, default, list(labels), holding)
    return st.selectbox(label, labels, None if default is None else 0, labels.__getitem__, **options, **chosen)


def run_button(label: str, start: Callable[[], None], is_due: bool = True, **options: Any) -> None:
    st.button(label, type="primary" if is_due else "secondary", icon=":material/play_arrow:", on_click=start, **options)


def download(label: str, content: bytes | Callable[[], bytes], name: str, **options: Any) -> None:
    st.download_button(label, content, name, icon=":material/download:", on_click="ignore", **options)


def switch(key: str, options: Sequence[str], holding: Container[str] = (), label: str = "View") -> str:
    """Offer a choice like tabs, except that only the chosen part is drawn, and the choice is kept."""
    return st.segmented_control(
        label, options, required=True, label_visibility="collapsed", **kept(key, options[0], options, holding)
    )


def delete_button(name: str, key: str, warning: str, delete: Callable[[], object]) -> None:
    """Draw a button that asks first, by name. With a key of its own, it never stays open for the next in a list."""
    with st.popover("Delete", key=f"deleting {key}"):
        say(warning)
        st.button(literal(f"Delete {name}"), f"delete {key}", type="primary", on_click=guarded(delete))


def heading(title: str, purpose: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(title, width="content")
        say(purpose, "quiet")


def first(what: str, page_name: str, link: str) -> NoReturn:
    """End a page that has nothing to show, by saying what to do first."""
    say(what, "info")
    st.page_link(page(page_name), label=link, icon=":material/arrow_forward:")
    st.stop()


def need_orders() -> None:
    workspace = current()
    if workspace.plan_inputs.inputs is None and workspace.state.pending:
        first("The orders must be checked or mended first.", "orders", "Go to the orders")
    if workspace.plan_inputs.inputs is None:
        first("There are no orders yet.", "start", "Try a sample, or upload orders")


def need_plan() -> Result:
    need_orders()
    workspace = current()
    if workspace.result is None:
        first("There is no plan yet.", "plan", "Go to Plan")
    if workspace.is_out_of_date:
        say("Out of date: the inputs have changed since this plan was made. Press Plan routes, on Plan.", "warning")
    return workspace.result


def unfinished(result: Result) -> None:
    if result.left_out.nodes:
        say(f"Not served, and on no driver's sheet: {unserved_labels(result)}. Plan says why.", "warning")
    if result.violations:
        say(f"This plan breaks {counted(len(result.violations), 'rule')}. Plan lists them.", "error")


def metrics(result: Result) -> None:
    """Show the headline figures. Changes are left out against a baseline with the same routes, as all would be 0."""
    metric_row(headlines(result, result.base if len(named_plans(result)) > 1 else None, current().display))


def metric_row(lines: list[Headline]) -> None:
    for column, line in zip(st.columns(len(lines) or 1), lines, strict=False):
        colour: Any = {True: "green", False: "orange", None: "gray"}[line.is_better]
        change = literal(line.change) or None
        column.metric(line.label, literal(line.value), change, delta_color=colour, delta_arrow="off", border=True)


def chart(figure: Any, title: str = "", key: str = "", **options: Any) -> Any:
    with st.container(border=bool(title), height="stretch" if title else "content"):
        if title:
            st.subheader(literal(title))
        return st.plotly_chart(figure, key=key or title, config={"displayModeBar": False}, **options)


def charts_in_pairs(each: Iterable[tuple[str, Any]], key: str) -> None:
    for index, (title, drawn) in enumerate(each):
        if index % 2 == 0:
            columns = st.columns(2)
        with columns[index % 2]:
            chart(drawn, title, f"{key} {index}")


def table(frame: pd.DataFrame, colours: dict[str, str] | None = None, **options: Any) -> Any:
    """`colours` puts each route's swatch before its rows."""
    config = {
        title: st.column_config.NumberColumn(format="%,.1f")
        for title in frame.select_dtypes("float")
        if title != "Time (s)"
    }
    if colours is not None:
        frame = pd.concat([frame.Route.map(colours).map(_swatch).rename(" "), frame], axis=1)
        config[" "] = st.column_config.ImageColumn(width=34)
    height: Any = "content" if len(frame) <= MOST_ROWS_UNSCROLLED else 420
    return st.dataframe(frame, hide_index=True, column_config=config, height=height, **options)


def text_table(frame: pd.DataFrame) -> None:
    """Show a table of sentences, which a grid would cut off."""
    st.html(frame.to_html(index=False, border=0, classes="sentences", escape=True))


def _swatch(colour: str) -> str:
    dot = f'<circle cx="12" cy="12" r="7" fill="{colour}"/>'
    shape = f'<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24">{dot}</svg>'
    return f"data:image/svg+xml,{quote(shape)}"
