"""Rendered pieces kept by their content, so that a rebuild lays out only what changed."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path

_LIBRARIES = (
    "weasyprint",
    "pydyf",
    "pypdf",
    "fonttools",
    "matplotlib",
    "pillow",
    "lxml",
    "font-source-sans-pro",
    "font-source-serif-pro",
)
_ENTRY = re.compile(r"[0-9a-f]{64}")


@cache
def _renderer_version() -> str:
    """Changes with the libraries and with reportgen's own drawing code."""
    render = Path(__file__).parent
    sources = [*sorted(render.rglob("*.py")), *sorted(render.parent.glob("*.py"))]
    content = b"".join(path.read_bytes() for path in sources)
    return hashlib.sha256(content + " ".join(map(version, _LIBRARIES)).encode()).hexdigest()


def _content(value: object) -> str:
    """Everything in a value, where `repr` would shorten an array."""
    if isinstance(value, str):
        return f"{len(value)}:{value}"
    if isinstance(value, int | float) or value is None:
        return repr(value)
    if hasattr(value, "tolist"):
        return repr(value.tolist())
    if is_dataclass(value):
        return type(value).__name__ + _content([getattr(value, field.name) for field in fields(value)])
    if isinstance(value, Mapping):
        return _content(list(value.items()))
    return f"[{','.join(map(_content, value))}]" if isinstance(value, list | tuple) else repr(value)


def key_of(inputs: object) -> str:
    return hashlib.sha256((_renderer_version() + _content(inputs)).encode(errors="replace")).hexdigest()


class Cache:
    """An entry carries a checksum of its key and content; one that fails it is made again."""

    def __init__(self, folder: Path | None = None, read: bool = True) -> None:
        self.folder, self.read = folder, read
        self.entries: dict[str, bytes] = {}
        self.stored: set[str] = set()
        self.started: dict[str, Callable[[], bytes]] = {}

    def begin(
        self, pool: Executor | None, work: Callable[..., bytes], *arguments: object
    ) -> Callable[[], bytes]:
        """A function that gives `work(*arguments)`. If the cache lacks that, the pool starts on it now."""
        key = key_of([work.__name__, *arguments])
        if key not in self.started:
            make: Callable[[], bytes] = partial(work, *arguments)
            if pool and self.get(key) is None:
                make = pool.submit(make).result
            self.started[key] = partial(self.keep, key, make)
        return self.started[key]

    def fetch(self, inputs: object, make: Callable[[], bytes]) -> bytes:
        return self.keep(key_of(inputs), make)

    def keep(self, key: str, make: Callable[[], bytes]) -> bytes:
        if self.get(key) is None:
            self.entries[key] = make()
        return self.entries[key]

    def get(self, key: str) -> bytes | None:
        if key not in self.entries and (found := self._load(key)) is not None:
            self.entries[key] = found
        return self.entries.get(key)

    def _load(self, key: str) -> bytes | None:
        try:
            entry = (self.folder / key).read_bytes() if self.folder and self.read else b""
        except OSError:
            return None
        if entry[:32] != hashlib.sha256(key.encode() + entry[32:]).digest():
            return None
        self.stored.add(key)
        return entry[32:]

    @contextlib.contextmanager
    def kept_on_failure(self) -> Iterator[None]:
        """So that a file which cannot be written does not cost the rendering too."""
        try:
            yield
        except Exception:
            self.save(prune=False)
            raise
        finally:
            # What was begun and never awaited has ended with its workers.
            self.started.clear()

    def save(self, prune: bool) -> None:
        """`prune` drops the entries that this build did not use. A cache that cannot be written is no error."""
        if self.folder is None or not self.entries:
            return
        with contextlib.suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            for key in self.entries.keys() - self.stored:
                content, part = self.entries[key], self.folder / f"{key}.{os.getpid()}"
                part.write_bytes(hashlib.sha256(key.encode() + content).digest() + content)
                part.replace(self.folder / key)
            for path in list(self.folder.iterdir()) if prune else ():
                if _ENTRY.fullmatch(path.stem) and path.name not in self.entries:
                    path.unlink()


_in_use: ContextVar[tuple[Cache, Executor | None] | None] = ContextVar("cache", default=None)


@contextlib.contextmanager
def using(store: Cache, pool: Executor | None) -> Iterator[None]:
    token = _in_use.set((store, pool))
    try:
        yield
    finally:
        _in_use.reset(token)


def cached(inputs: object, make: Callable[[], bytes]) -> bytes:
    """`make()`, or what it gave before for the same `inputs`, which must hold all that it depends on."""
    in_use = _in_use.get()
    return in_use[0].fetch(inputs, make) if in_use else make()


def begun(work: Callable[..., bytes], *arguments: object) -> Callable[[], bytes]:
    """`Cache.begin`, with the cache and the pool in use."""
    store, pool = _in_use.get() or (Cache(), None)
    return store.begin(pool, work, *arguments)
