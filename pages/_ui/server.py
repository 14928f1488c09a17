"""The server's three gates.

`OwnHosts` keeps it to the addresses and names that its operator has meant it to have. `Gate` asks for the password:
no page, socket, upload or download is reached without it. `Visitors` tells a shared server's visitors apart, by a
random cookie that each browser is given.
"""

import asyncio
import hashlib
import hmac
import secrets
import time
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

import streamlit as st
from itsdangerous import BadSignature, TimestampSigner
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from gvrp_core.support import site
from gvrp_core.support.errors import InputError

PASS_COOKIE = "gvrp-pass"
SIGNED_IN_S = 30 * 86_400
PAUSE_S = 1.0  # after a wrong password, for all who guess at once
LARGEST_FORM_BYTES = 4096
HEALTH = "/_stcore/health"
FORM = Path(__file__).with_name("gate.html").read_text(encoding="utf-8")
VISITOR_COOKIE = "gvrp-visitor"
KEPT_S = 400 * 86_400  # It is the most that browsers allow, and begins again with every visit.


class OwnHosts:
    """Refuse other host names: a foreign page could point its own name at this machine, and read the answers."""

    def __init__(self, app: ASGIApp) -> None:
        self.app, self.names, self.refusal = app, [], ""
        try:
            site.listen_on(address := _address())
            self.names = site.host_names(address)
        except InputError as error:
            self.refusal = error.plain

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        reached = _address_reached(scope)
        if scope["type"] == "lifespan" and self.refusal:
            await receive()
            await send({"type": "lifespan.startup.failed", "message": self.refusal})
        elif self.refusal or not (site.password() or site.is_local(reached)):
            await PlainTextResponse(self.refusal or site.NEEDS_PASSWORD, 403)(scope, receive, send)
        else:
            names = [*self.names, site.as_host(reached)]
            await TrustedHostMiddleware(self.app, names, www_redirect=False)(scope, receive, send)


def _address() -> str | None:
    """Return the address that Streamlit listens on. Another server, such as a bare uvicorn, does not say."""
    is_streamlits = str(getattr(st.config, "_server_mode", "starlette")).startswith("starlette")
    return st.get_option("server.address") if is_streamlits else None


def _address_reached(scope: Scope) -> str:
    """Return the address that this connection reached. A server that listens on every interface has several."""
    try:
        address = ip_address((scope.get("server") or ("",))[0])
    except ValueError:
        return "127.0.0.1"
    return str(getattr(address, "ipv4_mapped", None) or address)


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app, self.password = app, site.password().encode()
        self._signer = TimestampSigner(hashlib.pbkdf2_hmac("sha256", self.password, b"gvrp sign-in key", 200_000))
        self._one_at_a_time = asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or scope["path"] == HEALTH:
            await self.app(scope, receive, send)
            return
        seconds = self._seconds_left(HTTPConnection(scope))
        if scope["type"] == "websocket":
            await self._stream(seconds, scope, receive, send)
        else:
            answer = self.app if seconds > 0 else await self._answer(Request(scope, receive))
            await answer(scope, receive, send)

    def _seconds_left(self, connection: HTTPConnection) -> float:
        """The time of the sign-in is signed into the cookie, so a copy lasts no longer than the original."""
        try:
            _, signed_at = self._signer.unsign(connection.cookies.get(PASS_COOKIE, ""), return_timestamp=True)
        except BadSignature:
            return 0.0
        return signed_at.timestamp() + SIGNED_IN_S - time.time()

    async def _stream(self, seconds: float, scope: Scope, receive: Receive, send: Send) -> None:
        """A socket that is kept open ends with its sign-in."""
        if seconds > 0:
            with suppress(TimeoutError):
                return await asyncio.wait_for(self.app(scope, receive, send), seconds)
        return await WebSocketClose()(scope, receive, send)

    async def _answer(self, request: Request) -> Response:
        if request.method != "POST":
            return _form("")
        async with request.form(max_files=0, max_fields=1, max_part_size=LARGEST_FORM_BYTES) as form:
            typed = str(form.get("password", "")).encode()
        async with self._one_at_a_time:
            if not hmac.compare_digest(typed, self.password):
                await asyncio.sleep(PAUSE_S)
                return _form("That is not the password.")
        response = RedirectResponse(f"?{request.url.query}", 303)
        token = self._signer.sign("signed-in").decode()
        response.set_cookie(PASS_COOKIE, token, SIGNED_IN_S, httponly=True, secure=request.url.scheme == "https")
        return response


def _form(message: str) -> Response:
    return HTMLResponse(FORM.replace("{message}", message), 401, {"Cache-Control": "no-store"})


class Visitors:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.append("set-cookie", _renewed(HTTPConnection(scope)))
                headers["cache-control"] = "no-store"
            await send(message)

        is_page = scope.get("method") == "GET" and "text/html" in Headers(scope=scope).get("accept", "")
        await self.app(scope, receive, send_with_cookie if is_page and site.is_shared() else send)


def _renewed(connection: HTTPConnection) -> str:
    secret, response = connection.cookies.get(VISITOR_COOKIE) or secrets.token_urlsafe(32), Response()
    response.set_cookie(VISITOR_COOKIE, secret, KEPT_S, httponly=True, secure=connection.url.scheme == "https")
    return response.headers["set-cookie"]


def visitor() -> str:
    """Return a digest of the cookie, so that the disk gives no cookie away. It is blank unless the server is shared.

    A browser that keeps no cookies is another visitor with each reload.
    """
    if not site.is_shared():
        return ""
    secret = st.context.cookies.get(VISITOR_COOKIE) or st.session_state.setdefault("visitor", secrets.token_urlsafe(32))
    return hashlib.sha256(secret.encode()).hexdigest()[:32]
