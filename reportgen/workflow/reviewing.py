"""Checking an engagement before it is signed, and its output afterwards."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from reportgen.engagement.model import Engagement
from reportgen.errors import refusal
from reportgen.reports import kind_of, leak_items
from reportgen.study.json_form import jsonable
from reportgen.workflow.digests import matches
from reportgen.workflow.inspecting import Location, analyze, load, results
from reportgen.workflow.locks import retried
from reportgen.workflow.manifest import (
    MANIFEST,
    MANIFEST_FORMAT,
    changed_inputs,
    only_metadata_differs,
    read_manifest,
)
from reportgen.workflow.package import RESULTS
from reportgen.workflow.writing import STAGING, replace_files

REVIEW_PAGE = "confidential/peer-review.html"
MOST_DIFFERENCES = 10
# What Office, Explorer and the Finder leave beside the files that they show.
_CLUTTER = ("~$*", "~*.tmp", "desktop.ini", "thumbs.db", "ehthumbs.db", "icon\r", "*:zone.identifier")


def check(engagement: Engagement | Location, page: Location | None = None) -> dict[str, Any]:
    """The peer reviewer's checklist. `page` names an HTML file to write it to as well."""
    if page is not None and Path(page).suffix.lower() not in (".html", ".htm"):
        # So that a slip cannot replace the engagement or its data.
        raise refusal("bad-page", "The page is an HTML file.", str(page), "End its name with .html.")
    analysis = analyze(engagement)
    analysis.open_items.update(leak_items(analysis))
    review = kind_of(analysis).checklist(analysis)
    if page is not None:
        from reportgen.render.html.page import page_html, with_fonts
        from reportgen.reports.checklist_page import review_page

        content = with_fonts(page_html(review_page(analysis, review), analysis.engagement.inputs))
        replace_files(Path(page).parent, {Path(page).name: content})
    items = [
        jsonable(item) | {"rules": review.rules_needing(item.setting)}
        for item in analysis.open_items.values()
    ]
    return dict(jsonable(review)) | {"open_items": items}


def verify(out: Location, engagement: Engagement | Location | None = None) -> list[str]:
    """What no longer matches the manifest, or no longer follows from the engagement. Empty when all is well."""
    folder = Path(out)
    manifest = _manifest_in(folder)
    failures = [f"{STAGING}: a build was interrupted; build again."] * (folder / STAGING / "journal").exists()
    for path in manifest["outputs"]:
        if fault := _fault(folder, path, manifest):
            failures.append(f"{path}: {fault}.")
    if engagement is not None:
        failures += _recomputed(
            folder, manifest, engagement if isinstance(engagement, Engagement) else load(engagement)
        )
    return failures


def _fault(folder: Path, path: str, manifest: dict[str, Any]) -> str | None:
    if not (folder / path).is_file():
        return "missing"
    try:
        content = retried((folder / path).read_bytes)
    except OSError as error:
        return f"cannot be read ({error.strerror}); close it in other programs"
    if not matches(content, manifest["outputs"][path]) and not only_metadata_differs(folder, path, manifest):
        return "changed since it was built"
    return "built from earlier inputs than the rest" if path in manifest["stale"] else None


def rewritten_files(out: Location) -> list[str]:
    """Office files that pass although their bytes have changed, because only their metadata has."""
    folder = Path(out)
    manifest = _manifest_in(folder)
    return [
        path
        for path, known in manifest["outputs"].items()
        if only_metadata_differs(folder, path, manifest) and not matches((folder / path).read_bytes(), known)
    ]


def unlisted_files(out: Location) -> list[str]:
    """Files that the manifest does not vouch for, such as signed copies. Archives and the checklist are expected."""
    folder = Path(out)
    known = {*_manifest_in(folder)["outputs"], MANIFEST, REVIEW_PAGE}
    paths = (
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*")
        if path.is_file() and not any(fnmatch(path.name.lower(), pattern) for pattern in _CLUTTER)
    )
    return sorted(
        path
        for path in paths
        if path not in known and "/." not in f"/{path}" and not fnmatch(path, "confidential/archive-*.zip")
    )


def _manifest_in(folder: Path) -> dict[str, Any]:
    manifest, place = read_manifest(folder), str(folder / MANIFEST)
    if not (folder / MANIFEST).is_file():
        inner = folder / "out"
        remedy = (
            f"Did you mean {inner}?" if (inner / MANIFEST).is_file() else "Name the output folder of a build."
        )
        raise refusal("no-manifest", "There is no manifest here.", str(folder), remedy)
    if isinstance(manifest.get("format"), int) and manifest["format"] > MANIFEST_FORMAT:
        raise refusal("newer-format", "A later release wrote this manifest.", place, "Upgrade reportgen.")
    if not manifest.get("outputs"):
        remedy = "Restore it from the archive, or build again."
        raise refusal("bad-manifest", "The manifest is damaged, so nothing can be verified.", place, remedy)
    return manifest


def _recomputed(folder: Path, manifest: dict[str, Any], engagement: Engagement) -> Iterator[str]:
    for name in changed_inputs(manifest, engagement):
        yield f"{name}: this input differs from the one that was built."
    if RESULTS not in manifest["outputs"]:
        yield f"{RESULTS}: was left out of the build, so the figures cannot be compared."
        return
    try:
        stored = json.loads((folder / RESULTS).read_bytes())
    except (OSError, ValueError, RecursionError):
        yield f"{RESULTS}: cannot be read, so the figures cannot be compared."
        return
    differences = list(figure_differences(stored, results(analyze(engagement))))
    yield from (f"{RESULTS}: {text}" for text in differences[:MOST_DIFFERENCES])
    if len(differences) > MOST_DIFFERENCES:
        yield f"{RESULTS}: {len(differences) - MOST_DIFFERENCES:,} more figures no longer follow from the inputs."


def figure_differences(stored: Any, fresh: Any, path: str = "") -> Iterator[str]:
    """Stored numbers that a fresh run does not give. Wording, flags and keys added since are passed over."""
    if isinstance(stored, dict):
        # The total comes first, since it is what a reader most needs to hear about.
        for key in sorted(stored, key=lambda key: key != "total"):
            yield from figure_differences(
                stored[key], fresh.get(key) if isinstance(fresh, dict) else None, f"{path}.{key}".lstrip(".")
            )
    elif isinstance(stored, list):
        for index, item in enumerate(stored):
            yield from figure_differences(
                item,
                fresh[index] if isinstance(fresh, list) and index < len(fresh) else None,
                f"{path}.{index}",
            )
    elif type(stored) in (int, float) and not (
        isinstance(fresh, int | float)
        and (stored == fresh or math.isclose(stored, fresh, rel_tol=1e-9, abs_tol=1e-6))
    ):
        yield f"{path} was {stored}, and the inputs now give {json.dumps(fresh)}."
