"""Listening on this computer alone."""

from __future__ import annotations

import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from reportgen.errors import refusal
from reportgen.web.app import application
from reportgen.web.building import Builder
from reportgen.web.live import LiveEngagement
from reportgen.workflow.inspecting import Location

LOOPBACK = "127.0.0.1"


def serve(folder: Location, *, port: int = 0, ready: Callable[[str], None] = print) -> None:
    """Serve an engagement until interrupted. `ready` is given the page's address. Port 0 is any free one."""
    live, token = LiveEngagement(Path(folder)), secrets.token_urlsafe(24)
    builder = Builder(live.path)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError):
        remedy = "Choose another, or leave it out."
        raise refusal("port-in-use", f"Port {port} is in use or not allowed.", "--port", remedy) from None
    with listener, suppress(KeyboardInterrupt):
        # Otherwise each small reply waits 40 ms for the last one to be acknowledged.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            application(live, token, port, builder),
            lifespan="off",
            ws="none",
            log_level="warning",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        ready(f"http://{LOOPBACK}:{port}/{token}/")
        try:
            uvicorn.Server(config).run([listener])
        finally:
            builder.cancel()
