"""The web application: a route for each thing that the page asks."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Annotated, Any
from urllib.parse import quote

from pydantic import BaseModel, Field, JsonValue
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from reportgen.engagement.model import EngagementFile
from reportgen.key import LOSS, NET, Basis, Key
from reportgen.render.fonts import font_rules
from reportgen.render.html.prose import markdown
from reportgen.resources import ASSETS
from reportgen.web import downloads, starting, uploads
from reportgen.web.answering import get, post, route
from reportgen.web.building import Builder
from reportgen.web.documents import Documents
from reportgen.web.editing.drafts import Drafts
from reportgen.web.editing.edits import AnyEdit, Values
from reportgen.web.editing.outline import engagement_outline
from reportgen.web.guard import DOCUMENT_POLICY, Guard
from reportgen.web.live import LiveEngagement
from reportgen.web.views.evidence import evidence
from reportgen.web.views.preview import checked, preview
from reportgen.web.views.reading import findings
from reportgen.web.views.segment import segment_view
from reportgen.web.workbench import Workbench, settings_of

TabName = Annotated[str, Field(pattern="^[0-9a-f-]{8,40}$")]
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


class Unsaved(BaseModel):
    # The digest of the engagement file on which the edits were begun.
    file: str = ""
    edits: list[AnyEdit] = Field(default_factory=list, max_length=20_000)


class Viewed(Unsaved):
    segment: str = ""
    basis: Basis = NET
    component: str = LOSS
    subject: str = ""

    @property
    def key(self) -> Key:
        return Key(self.segment, self.basis, self.component)


class Based(Unsaved):
    values: Values = Field(default_factory=dict)


class Tab(BaseModel):
    tab: TabName
    earlier: TabName | None = None
    draft: JsonValue = None


class Written(BaseModel):
    text: str


class Order(BaseModel):
    final: bool = False


def _editing(live: LiveEngagement) -> list[Route]:
    def workbench(asked: Unsaved) -> Workbench:
        return live.begun_on(asked.file) if asked.edits else live.workbench()

    def view(asked: Viewed) -> Any:
        bench = workbench(asked)
        trial = bench.trial(asked.edits)
        return segment_view(trial, bench.saved or trial, asked.key)

    return [
        get("/state", live.state),
        post("/view", Viewed, view),
        post("/difference", Unsaved, lambda asked: live.difference(asked.file, asked.edits)),
        post("/save", Unsaved, lambda asked: live.save(asked.file, asked.edits)),
        post("/outline", Based, lambda asked: engagement_outline(settings_of(asked.values))),
        post("/merge", Based, lambda asked: live.merged(asked.values, asked.edits)),
        post("/preview", Viewed, lambda asked: preview(workbench(asked), asked.edits, asked.key)),
        post("/todo", Unsaved, lambda asked: checked(workbench(asked), asked.edits)),
        post(
            "/evidence",
            Viewed,
            lambda asked: evidence(workbench(asked).trial(asked.edits), asked.key, asked.subject),
        ),
        post("/markdown", Written, lambda asked: str(markdown(asked.text))),
    ]


def _keeping(live: LiveEngagement) -> list[Route]:
    drafts = Drafts(live.folder)

    def pulse(asked: Tab) -> Any:
        drafts.hear(asked.tab)
        return live.state()

    return [
        post("/pulse", Tab, pulse),
        post("/drafts/keep", Tab, lambda asked: drafts.keep(asked.tab, asked.draft)),
        post("/drafts/claim", Tab, lambda asked: drafts.claim(asked.tab, asked.earlier, asked.draft)),
        post("/drafts/release", Tab, lambda asked: drafts.release(asked.tab)),
    ]


def _starting(live: LiveEngagement) -> list[Route]:
    async def upload(request: Request) -> str:
        of_last_period = "last" in request.query_params
        if of_last_period:
            live.require_unstarted()
        return await uploads.receive(
            live.folder, request.query_params.get("name", ""), of_last_period, request.stream()
        )

    def begin(how: Callable[..., list[str]]) -> Callable[[Based], list[str]]:
        def work(asked: Based) -> list[str]:
            live.require_unstarted()
            return how(live.folder, asked.values)

        return work

    return [
        route("/upload", upload, "POST"),
        get(
            "/start",
            lambda: starting.offered(live.folder) | {"outline": engagement_outline(EngagementFile, ())},
        ),
        post("/start/afresh", Based, begin(starting.start)),
        post("/start/roll", Based, begin(starting.roll)),
        post("/start/forget", Based, lambda asked: starting.forget_last_period(live.folder)),
        post("/findings", Based, lambda asked: findings(live.folder, asked.values)),
    ]


def _finishing(live: LiveEngagement, builder: Builder) -> list[Route]:
    documents = Documents(live)

    def document(name: str) -> Response:
        return HTMLResponse(documents.page(name), headers={"Content-Security-Policy": DOCUMENT_POLICY})

    def download(name: str) -> Response:
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(PurePosixPath(name).name)}"}
        content = downloads.download(live.folder / "out", name)
        return Response(content, headers=headers, media_type="application/octet-stream")

    return [
        get("/documents", documents.names),
        get("/documents/{name:path}", document),
        get("/build", lambda: builder.news),
        post("/build/start", Order, lambda asked: builder.start(asked.final)),
        post("/build/cancel", Order, lambda asked: builder.cancel()),
        get("/downloads", lambda: downloads.listing(live)),
        get("/downloads/{name:path}", download),
    ]


def _assets() -> Route:
    page = ASSETS / "serve"
    files = {path.relative_to(page).as_posix(): path for path in page.rglob("*")}
    files |= {name: ASSETS / "styles" / name for name in ("text.css", "tables.css")}
    assets = {
        name: (path.read_bytes(), _TYPES[path.suffix])
        for name, path in files.items()
        if path.suffix in _TYPES
    }

    def asset(name: str) -> Response:
        if name == "fonts.css":
            return Response(font_rules(True), media_type="text/css")
        if (found := assets.get(name or "index.html")) is None:
            return PlainTextResponse("There is no such page.", 404)
        return Response(found[0], media_type=found[1])

    return get("/{name:path}", asset)


def application(live: LiveEngagement, token: str, port: int, builder: Builder | None = None) -> ASGIApp:
    finishing = _finishing(live, builder or Builder(live.path))
    routes = [*_editing(live), *_keeping(live), *_starting(live), *finishing, _assets()]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)
