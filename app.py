"""The dashboard's shell: start-up and navigation. Run it with `gvrp app`."""

import asyncio
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from gvrp_core.support import site
from gvrp_core.support.crash_log import logged
from gvrp_core.workspace.registry import UNATTENDED_S
from pages._ui import registry, shell
from pages._ui.registry import REGISTRY
from pages._ui.server import Gate, OwnHosts, Visitors

HERE = Path(__file__).resolve().parent
PAGES = {
    "": [("start", "Start", "home")],
    "Prepare": [("orders", "Orders", "package_2"), ("fleet", "Fleet", "local_shipping")],
    "Results": [
        ("plan", "Plan", "route"),
        ("breakdown", "Breakdown", "bar_chart"),
        ("history", "History", "calendar_month"),
        ("report", "Report", "description"),
    ],
    "Explore": [
        ("what_if", "What-if", "compare_arrows"),
        ("fleet_plan", "Fleet plan", "ev_station"),
        ("trade_off", "Trade-off", "balance"),
    ],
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
    shell.around(st.navigation(groups, expanded=True))


async def keep_tidy() -> None:
    while True:
        try:
            await asyncio.to_thread(registry.tidy)
        except Exception as error:  # One fault must not end the saving of everybody's work.
            print(logged(error), file=sys.stderr)
        await asyncio.sleep(UNATTENDED_S)


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """The search compiles while the first page is read."""
    if site.lacks_password():
        print(f"\n{'!' * 80}\nWARNING: {site.NO_PASSWORD}\n{'!' * 80}\n", file=sys.stderr, flush=True)
    REGISTRY.jobs.warm_up()
    REGISTRY.clear_old()
    tidying = asyncio.create_task(keep_tidy())
    yield
    tidying.cancel()
    for workspace in REGISTRY.close():
        title, trouble = workspace.journal.record.title, workspace.journal.trouble
        print(f"The last changes to {title} could not be stored. {trouble}", file=sys.stderr)


def show_fault(error: Exception) -> bool:
    st.error(f"{logged(error)} Your orders and plan are still here.")
    return True


gates = [Middleware(OwnHosts), *([Middleware(Gate)] if site.password() else []), Middleware(Visitors)]
app = st.App(main, lifespan=lifespan, middleware=gates, on_script_error=show_fault)
