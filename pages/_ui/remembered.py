"""What is remembered for a visitor's next upload, to look at or delete."""

import pandas as pd
import streamlit as st

from gvrp_core.support.errors import InputError
from gvrp_core.workspace import remembered
from pages._ui.server.visitors import visitor
from pages._ui.widgets import delete_button, kept, say, table


def what_is_remembered() -> None:
    """Show what is remembered only on request, since a customer table may be large."""
    if not st.toggle("Show what is remembered for your next upload", **kept("start.remembered", False)):
        return
    shown = [_subject(subject) for subject in remembered.SUBJECTS]
    say("Saved scenarios are on What-if." if any(shown) else "Nothing is remembered.", "quiet")


def _subject(subject: remembered.Subject) -> bool:
    try:
        rows = subject.rows(visitor())
    except InputError as error:
        say(error.plain, "error")
        return True
    if rows:
        with st.container(horizontal=True, key=f"remembered {subject.name}"):
            with st.expander(f"{subject.name.capitalize()} ({len(rows):,})"):
                table(pd.DataFrame(rows, dtype=str))
            whose = visitor()
            delete_button(f"the {subject.name}", subject.name, subject.warning, lambda: subject.forget(whose))
    return bool(rows)
