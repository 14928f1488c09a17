"""The password. It stands before the whole server: no page, socket, upload or download is reached without it."""

import asyncio
import hashlib
import hmac
import time
from contextlib import suppress
from pathlib import Path

from itsdangerous import BadSignature, TimestampSigner
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from gvrp_core.support import site

PASS_COOKIE = "gvrp-pass"
SIGNED_IN_S = 30 * 86_400
PAUSE_S = 1.0  # after a wrong password, for all who guess at once
LARGEST_FORM_BYTES = 4096
HEALTH = "/_stcore/health"
FORM = Path(__file__).with_name("gate.html").read_text(encoding="utf-8")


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
