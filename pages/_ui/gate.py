"""The password. It stands before the whole server: no page, socket, upload or download is reached without it."""

import asyncio
import hashlib
import hmac
from pathlib import Path

from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from gvrp_core.support import site

COOKIE = "gvrp-pass"
SIGNED_IN_S = 30 * 86_400
PAUSE_S = 1.0  # after a wrong password, for all who guess at once
LARGEST_FORM_BYTES = 4096
HEALTH = "/_stcore/health"
FORM = Path(__file__).with_name("gate.html").read_text(encoding="utf-8")


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app, self.password = app, site.password().encode()
        self.token = hashlib.pbkdf2_hmac("sha256", self.password, COOKIE.encode(), 200_000).hex()
        self._one_at_a_time = asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._admits(HTTPConnection(scope)):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            response = await self._answer(Request(scope, receive))
            await response(scope, receive, send)

    def _admits(self, connection: HTTPConnection) -> bool:
        shown = connection.cookies.get(COOKIE, "").encode()
        return connection.scope["path"] == HEALTH or hmac.compare_digest(shown, self.token.encode())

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
        response.set_cookie(COOKIE, self.token, SIGNED_IN_S, httponly=True, secure=request.url.scheme == "https")
        return response


def _form(message: str) -> Response:
    return HTMLResponse(FORM.replace("{message}", message), 401, {"Cache-Control": "no-store"})
