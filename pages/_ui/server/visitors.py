"""Tells a shared server's visitors apart, by a random cookie that each browser is given."""

import hashlib
import secrets

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gvrp_core.support import site

VISITOR_COOKIE = "gvrp-visitor"
KEPT_S = 400 * 86_400  # It is the most that browsers allow, and begins again with every visit.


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
