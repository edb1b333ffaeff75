"""The web application: its guards, and a route for each thing that the page asks."""

from __future__ import annotations

import secrets
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reportgen.errors import ReportgenError, refusal
from reportgen.key import Basis
from reportgen.render.fonts import font_rules
from reportgen.resources import ASSETS
from reportgen.web.edits import Edit
from reportgen.web.live import LiveEngagement
from reportgen.workflow.failures import problems_of

LARGEST_REQUEST = 2_000_000
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_STATUS = {"changed-meanwhile": 409, "unknown-output": 404, "bad-request": 400, "unexpected": 500}
_POLICY = "default-src 'none'; font-src data:; img-src data:; base-uri 'none'; form-action 'none'; "
_PAGE_POLICY = _POLICY + (
    "script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; frame-ancestors 'none'"
)
# An engagement's own templates write the documents, so nothing in one may run.
_DOCUMENT_POLICY = _POLICY + "style-src 'unsafe-inline'; frame-ancestors 'self'"


class Unsaved(BaseModel):
    # The digest of the engagement file on which the edits were begun.
    file: str = ""
    edits: list[Edit] = Field(default_factory=list, max_length=5000)


class Viewed(Unsaved):
    segment: str
    basis: Basis


Body = TypeVar("Body", bound=Unsaved)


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


async def _body(request: Request, model: type[Body]) -> Body:
    content = b""
    async for chunk in request.stream():
        content += chunk
        if len(content) > LARGEST_REQUEST:
            raise refusal("bad-request", "The request is too large.", remedy="Save more often.")
    try:
        return model.model_validate_json(content)
    except ValidationError:
        raise refusal("bad-request", "The request cannot be read.", remedy="Reload the page.") from None


def _refused(request: Request | None, error: Exception) -> Response:
    problems = problems_of(error)
    return JSONResponse({"problems": list(map(asdict, problems))}, _STATUS.get(problems[0].code, 422))


async def _answer(work: Callable[[], Any]) -> Response:
    try:
        result = await run_in_threadpool(work)
        return result if isinstance(result, Response) else JSONResponse(result)
    except Exception as error:
        return _refused(None, error)


def application(live: LiveEngagement, token: str, port: int) -> ASGIApp:
    files = [*(ASSETS / "serve").iterdir(), ASSETS / "styles" / "text.css", ASSETS / "styles" / "tables.css"]
    assets = {path.name: (path.read_bytes(), _TYPES[path.suffix]) for path in files if path.suffix in _TYPES}

    def asset(request: Request) -> Response:
        name = request.path_params["name"] or "index.html"
        if name == "fonts.css":
            return Response(font_rules(True), media_type="text/css")
        if name not in assets:
            return PlainTextResponse("There is no such page.", 404)
        return Response(assets[name][0], media_type=assets[name][1])

    async def state(request: Request) -> Response:
        return await _answer(live.state)

    async def documents(request: Request) -> Response:
        return await _answer(live.documents)

    async def document(request: Request) -> Response:
        headers = {"Content-Security-Policy": _DOCUMENT_POLICY}
        return await _answer(
            lambda: HTMLResponse(live.document(request.path_params["name"]), headers=headers)
        )

    async def view(request: Request) -> Response:
        asked = await _body(request, Viewed)
        return await _answer(lambda: live.view(asked.file, asked.edits, asked.segment, asked.basis))

    async def difference(request: Request) -> Response:
        asked = await _body(request, Unsaved)
        return await _answer(lambda: live.difference(asked.file, asked.edits))

    async def save(request: Request) -> Response:
        asked = await _body(request, Unsaved)
        return await _answer(lambda: live.save(asked.file, asked.edits))

    routes = [
        Route("/state", state),
        Route("/documents", documents),
        Route("/documents/{name:path}", document),
        Route("/view", view, methods=["POST"]),
        Route("/difference", difference, methods=["POST"]),
        Route("/save", save, methods=["POST"]),
        Route("/{name:path}", asset),
    ]
    app = Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers={ReportgenError: _refused})
    return Guard(app, token, port)
