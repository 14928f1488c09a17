"""Who is let in. Only 127.0.0.1 is ever listened on: other addresses are played to the server's gates."""

import asyncio
import os
import socket
import subprocess
import sys
import time
from urllib.parse import urlencode

import pytest
import requests
import streamlit as st

from gvrp_core import InputError
from gvrp_core.cli import commands
from gvrp_core.support import site
from gvrp_core.support.folders import app_folder
from pages._ui import server
from pages._ui.server import Visitors
from tests.support.dashboard import dashboard_server
from tests.support.processes import free_port

OPENS_A_SOCKET = {
    "Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}  # fmt: skip


@pytest.fixture(autouse=True)
def operator(monkeypatch):
    for name in ("GVRP_SHARED", "GVRP_PASSWORD", "GVRP_HOSTS"):
        monkeypatch.setenv(name, "")


async def inside(scope, receive, send):
    await send({"type": "admitted", "status": 200})
    if scope["type"] == "websocket":
        await asyncio.sleep(60)


def played(server, kind="http", reached="127.0.0.1", body=b"", **headers):
    """Returns the messages that the server sends."""
    fields = [(name.replace("_", "-").encode(), value.encode()) for name, value in headers.items()]
    scope = {"type": kind, "path": "/", "query_string": b"", "headers": fields, "server": (reached, 8501)}
    sent = []

    async def receive():
        return {"type": "http.request", "body": body}

    async def send(message):
        sent.append(message)

    asyncio.run(server(scope | {"method": "POST" if body else "GET"}, receive, send))
    return sent


def listening_on(address, monkeypatch):
    monkeypatch.setattr(st.config, "_server_mode", "starlette-app")
    monkeypatch.setattr(st, "get_option", {"server.address": address}.__getitem__)
    monkeypatch.setattr(socket, "gethostname", lambda: "office")
    monkeypatch.setattr(socket, "getfqdn", lambda: "office.example.com")
    return server.OwnHosts(inside)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.7", "office", "", None])
def test_an_open_server_does_not_start_without_a_password(host, monkeypatch):
    monkeypatch.setattr(commands, "check_port", lambda *_: pytest.fail("the port was opened"))
    with pytest.raises(InputError, match="needs a password"):
        commands.dashboard(host=host)
    assert played(listening_on(host, monkeypatch), "lifespan")[0]["type"] == "lifespan.startup.failed"
    monkeypatch.setenv("GVRP_PASSWORD", "a phrase")
    assert played(listening_on(host, monkeypatch), "lifespan")[0]["type"] == "admitted"


def test_a_server_that_does_not_say_where_it_listens_needs_a_password():
    command = [sys.executable, "-m", "uvicorn", "app:app", "--host", "127.0.0.1", "--port", str(free_port())]
    ended = subprocess.run(command, cwd=app_folder(), env=os.environ, capture_output=True, text=True, timeout=120)
    assert (ended.returncode != 0, "needs a password" in ended.stderr) == (True, True)


def test_a_connection_from_outside_is_refused_without_a_password_whatever_the_settings_say(monkeypatch):
    server = listening_on("127.0.0.1", monkeypatch)
    assert [played(server, reached=address, host=address)[0]["status"] for address in ("127.0.0.1", "192.0.2.7")] == [
        200,
        403,
    ]


@pytest.mark.parametrize("variable", ["GVRP_PASSWORD", "GVRP_HOSTS", "GVRP_SHARED", "GVRP_TILES"])
@pytest.mark.parametrize("host", ["127.0.0.1", "::1", "localhost"])
def test_a_password_or_a_proxy_makes_a_server_shared(host, variable, monkeypatch):
    monkeypatch.setenv(variable, "office")
    site.listen_on(host)
    assert site.is_shared() == (variable != "GVRP_TILES")


def test_an_open_server_answers_to_the_machines_names_and_addresses(monkeypatch):
    monkeypatch.setenv("GVRP_PASSWORD", "a phrase")
    server = listening_on("0.0.0.0", monkeypatch)
    own = ["192.0.2.7:8501", "OFFICE:8501", "office.example.com", "localhost"]
    names = [*own, "192.0.2.8", "office.example.org", "example.com", ""]
    assert [name for name in names if played(server, reached="::ffff:192.0.2.7", host=name)[0]["status"] == 200] == own
    assert played(server, reached="2001:db8::7", host="[2001:db8::7]:8501")[0]["status"] == 200


def test_an_address_in_place_of_a_host_name_is_named(monkeypatch):
    monkeypatch.setenv("GVRP_HOSTS", "routes.example.com, https://routes.example.org")
    with pytest.raises(InputError, match=r"https://routes\.example\.org"):
        site.listen_on("127.0.0.1")


def test_pages_and_sockets_are_served_under_the_servers_own_names_alone(home):
    session = requests.Session()
    session.trust_env = False

    def statuses(name):
        asked = {"/": {"Host": name}, "/_stcore/stream": {"Host": name} | OPENS_A_SOCKET}
        return [session.get(url + path, headers=headers, stream=True).status_code for path, headers in asked.items()]

    with dashboard_server(home, GVRP_HOSTS="routes.example.com") as url:
        for name in (url.removeprefix("http://"), "localhost:8501", "routes.example.com"):
            assert statuses(name) == [200, 101]
        for name in ("example.com", "localhost.example.com"):
            assert statuses(name) == [400, 400]


def signed_in(monkeypatch):
    monkeypatch.setenv("GVRP_PASSWORD", "a phrase")
    form = {"body": urlencode({"password": "a phrase"}).encode(), "content_type": "application/x-www-form-urlencoded"}
    return dict(played(server.Gate(inside), **form)[0]["headers"])[b"set-cookie"].decode().partition(";")[0]


def test_a_copied_cookie_outlasts_a_restart_but_not_its_days_or_its_password(monkeypatch):
    cookie, now = signed_in(monkeypatch), time.time()

    def status(days, shown=cookie):
        monkeypatch.setattr(time, "time", lambda: now + days * 86_400)
        return played(server.Gate(inside), cookie=shown)[0]["status"]

    assert [status(29), status(31), status(0, cookie.replace(".", ".A", 1)), status(0, "")] == [200, 401, 401, 401]
    monkeypatch.setenv("GVRP_PASSWORD", "another phrase")
    assert status(0) == 401


def test_a_socket_ends_with_its_sign_in(monkeypatch):
    monkeypatch.setattr(server, "SIGNED_IN_S", 3)
    cookie = signed_in(monkeypatch)
    kinds = [[message["type"] for message in played(server.Gate(inside), "websocket", cookie=cookie)] for _ in range(2)]
    assert kinds == [["admitted", "websocket.close"], ["websocket.close"]]


def test_each_browser_gets_a_cookie_of_its_own_and_keeps_it(monkeypatch):
    async def unchanged_page(scope, receive, send):
        await send({"type": "http.response.start", "status": 304, "headers": []})

    def given(**headers):
        answer = played(Visitors(unchanged_page), accept="text/html", **headers)[0]
        return dict(answer["headers"]).get(b"set-cookie", b"").decode().partition(";")[0]

    assert given() == ""
    monkeypatch.setenv("GVRP_SHARED", "1")
    first = given()
    assert given(cookie=first) == first != given()
