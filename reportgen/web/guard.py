"""Who may ask, and what a page may then do."""

from __future__ import annotations

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = "default-src 'none'; font-src data:; img-src data:; base-uri 'none'; form-action 'none'; "
_PAGE_POLICY = _POLICY + (
    "script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; frame-ancestors 'none'"
)
# An engagement's own templates write the documents, so nothing in one may run.
DOCUMENT_POLICY = _POLICY + "style-src 'unsafe-inline'; frame-ancestors 'self'"


class Guard:
    """The token is the first part of every path. A cookie would also go to other ports of this host."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token = app, token.encode()
        self.hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}

    def admits(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        host, origin = headers.get("host"), headers.get("origin")
        is_reading = scope["method"] in ("GET", "HEAD")
        return (
            host in self.hosts
            and (origin == f"http://{host}" or (origin is None and is_reading))
            and secrets.compare_digest(scope["path"][1:].partition("/")[0].encode(), self.token)
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
                headers["Cache-Control"] = "no-store"
                headers["Referrer-Policy"] = "same-origin"
                headers["X-Content-Type-Options"] = "nosniff"
            await send(message)

        refused = PlainTextResponse("Open the full address that `reportgen serve` printed.", 403)
        await (self.app if self.admits(scope) else refused)(scope, receive, with_headers)
