"""The dashboard's shell: start-up and navigation. Run it with `gvrp app`."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st

from gvrp_core.support.crash_log import logged

HERE = Path(__file__).resolve().parent
PAGES = {
    "": [("start", "Start", "home")],
    "Prepare": [("orders", "Orders", "package_2"), ("fleet", "Fleet", "local_shipping")],
    "Results": [
        ("plan", "Plan", "route"),
        ("breakdown", "Breakdown", "bar_chart"),
        ("report", "Report", "description"),
    ],
    "Explore": [("what_if", "What-if", "compare_arrows"), ("trade_off", "Trade-off", "balance")],
    "Research": [("methods", "Methods", "science"), ("calculator", "Fuel calculator", "calculate")],
}


def main() -> None:
    st.set_page_config(
        "Green route planner", HERE / "pages" / "_ui" / "logo.svg", layout="wide", initial_sidebar_state=220
    )
    groups = {
        group: [
            st.Page(
                HERE / "pages" / f"{name}.py", title=title, icon=f":material/{icon}:", url_path=name.replace("_", "-")
            )
            for name, title, icon in pages
        ]
        for group, pages in PAGES.items()
    }
    page = st.navigation(groups, expanded=True)
    from pages._ui import shell

    shell.around(page)


def warm_up() -> None:
    from gvrp_core.methods.start import compile_kernels

    compile_kernels()


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """The search compiles while the first page is read."""
    from pages._ui.jobs import stop_searches

    threading.Thread(target=warm_up, daemon=True).start()
    yield
    stop_searches()


def show_fault(error: Exception) -> bool:
    st.error(f"{logged(error)} Your orders and plan are still here.")
    return True


app = st.App(main, lifespan=lifespan, on_script_error=show_fault)
