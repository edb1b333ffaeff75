"""The files of the last build. Only those that its manifest lists are given out."""

from __future__ import annotations

import io
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from reportgen.errors import ReportgenError, refusal
from reportgen.web.live import LiveEngagement
from reportgen.workflow.manifest import MANIFEST, changed_inputs, read_manifest

# Each archive, and the start of the paths that it holds.
ARCHIVES = {"public.zip": "public/", "confidential.zip": "confidential/", "all-confidential.zip": ""}


def _present(out: Path) -> list[str]:
    return [path for path in read_manifest(out).get("outputs", ()) if (out / path).is_file()]


def listing(live: LiveEngagement) -> dict[str, Any]:
    out, is_current = live.folder / "out", False
    manifest = read_manifest(out)
    with suppress(ReportgenError):
        is_current = bool(manifest) and not changed_inputs(manifest, live.saved().analysis.engagement)
    return {
        "files": _present(out),
        "final": bool(manifest.get("final")),
        "current": is_current and not manifest["stale"],
        "folder": str(out.resolve()),
    }


def download(out: Path, name: str) -> bytes:
    present = _present(out)
    if name in present:
        return (out / name).read_bytes()
    held = [path for path in [*present, MANIFEST] if name in ARCHIVES and path.startswith(ARCHIVES[name])]
    if not (present and held):
        raise refusal("unknown-output", "The last build has no such file.", remedy="Build the package.")
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in held:
            archive.write(out / path, path)
    return content.getvalue()
