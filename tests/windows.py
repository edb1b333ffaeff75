"""Windows' rules for open and read-only files, imposed on this process."""

import errno
import io
import os
import stat
from pathlib import Path


class Windows:
    """A held file cannot be renamed, replaced, deleted or written. A read-only one can only be renamed."""

    def __init__(self, monkeypatch):
        self.held, self.unreadable, self.pauses = set(), set(), []
        self.on_pause = lambda: None
        monkeypatch.setattr("reportgen.workflow.locks.time", self)
        real = {name: getattr(os, name) for name in ("replace", "rename", "unlink")} | {"open": io.open}

        def moving(name):
            def move(source, target):
                self._refuse(source, read_only_too=False)
                self._refuse(target, read_only_too=source != target)
                real[name](source, target)

            return move

        def unlink(path, *, dir_fd=None):
            self._refuse(path, dir_fd=dir_fd)
            real["unlink"](path, dir_fd=dir_fd)

        def opening(path, mode="r", *arguments, **options):
            if not isinstance(path, int) and (set(mode) & set("wa+") or Path(path) in self.unreadable):
                self._refuse(path)
            return real["open"](path, mode, *arguments, **options)

        monkeypatch.setattr(os, "replace", moving("replace"))
        monkeypatch.setattr(os, "rename", moving("rename"))
        monkeypatch.setattr(os, "unlink", unlink)
        monkeypatch.setattr(os, "access", lambda path, mode: os.path.exists(path))  # noqa: PTH110
        monkeypatch.setattr(io, "open", opening)

    def sleep(self, seconds):
        self.pauses.append(seconds)
        self.on_pause()

    def _refuse(self, path, read_only_too=True, dir_fd=None):
        try:
            read_only = not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWUSR
        except FileNotFoundError:
            return
        if Path(path) in self.held or (read_only and read_only_too):
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
