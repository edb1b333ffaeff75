import shutil
import socket
from contextlib import ExitStack, contextmanager
from threading import Thread

import pytest
import uvicorn

from reportgen.web.app import application
from reportgen.web.building import Builder
from reportgen.web.live import LiveEngagement

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = [
    "--disable-background-networking",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def _serving(folder):
    live, listener = LiveEngagement(folder), socket.create_server(("127.0.0.1", 0))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port, builder = listener.getsockname()[1], Builder(live.path)
    app = application(live, "token", port, builder)
    server = uvicorn.Server(uvicorn.Config(app, lifespan="off", ws="none", log_level="warning"))
    thread = Thread(target=server.run, args=[[listener]])
    thread.start()
    try:
        yield f"http://127.0.0.1:{port}/token/"
    finally:
        server.should_exit = True
        thread.join()
        builder.cancel()


@pytest.fixture(scope="session")
def serving():
    """Serves a folder on loopback from this process, and gives the address."""
    return _serving


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium, which can reach only the servers that the tests start."""
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    if not CHROMIUM:
        pytest.skip("there is no chromium on PATH")
    playwright.expect.set_options(timeout=60_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@pytest.fixture
def tabs(browser):
    """Opens an address in a new tab. Any error in a page's script fails the test."""
    errors = []
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        context.set_default_timeout(60_000)
        context.on("weberror", lambda error: errors.append(error.error.stack))

        def open_tab(address):
            page = context.new_page()
            page.on("dialog", lambda dialog: dialog.accept())
            page.goto(address)
            return page

        yield open_tab
    assert not errors


@pytest.fixture
def opened(tabs):
    """Serves a folder, and opens a place on its page."""
    with ExitStack() as servers:
        yield lambda folder, place="": tabs(f"{servers.enter_context(_serving(folder))}#/{place}")
