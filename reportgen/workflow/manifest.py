"""The record of what a build read and wrote. It is how a later build tells its own files from the user's."""

from __future__ import annotations

import json
import platform
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from importlib.metadata import version
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from reportgen.engagement.model import Engagement
from reportgen.errors import ReportgenError
from reportgen.formats import listing
from reportgen.workflow.digests import digest, matches, office_digest
from reportgen.workflow.locks import cannot_write, retried

MANIFEST = "manifest.json"
MOST_NAMED = 5
MANIFEST_FORMAT = 1
DISTRIBUTION = "actuarial-reportgen"
_LIBRARIES = (DISTRIBUTION, "jinja2", "matplotlib", "numpy", "scipy", "weasyprint")


@dataclass
class Plan:
    write: dict[str, bytes]
    remove: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def input_digests(engagement: Engagement) -> dict[str, str]:
    return {name: digest(content) for name, content in sorted(engagement.inputs.items())}


def changed_inputs(manifest: Mapping[str, Any], engagement: Engagement) -> list[str]:
    then, now = manifest.get("inputs", {}), engagement.inputs
    return sorted(name for name in {*then, *now} if name not in now or not matches(now[name], then.get(name)))


def only_metadata_differs(folder: Path, path: str, manifest: Mapping[str, Any]) -> bool:
    """Whether this is an Office file with the contents that were built, whatever its properties now say."""
    try:
        known = manifest.get("office_contents", {}).get(path)
        return known is not None and office_digest(path, (folder / path).read_bytes()) == known
    except OSError:
        return False


def read_manifest(folder: Path) -> dict[str, Any]:
    """Empty where there is none or it is not ours. Paths that leave the folder are dropped."""
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_bytes())
        root = folder.resolve()
        outputs = {
            path: known
            for path, known in manifest["outputs"].items()
            if (root / path).resolve().is_relative_to(root)
        }
        inputs, stale = dict(manifest["inputs"].items()), list(manifest["stale"])
        later = {key: dict(manifest.get(key, {}).items()) for key in ("office_contents", "pdf_engines")}
        return manifest | {"inputs": inputs, "outputs": outputs, "stale": stale} | later
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}


def plan(
    folder: Path,
    files: Mapping[str, bytes],
    package: Set[str],
    engagement: Engagement,
    final: bool,
    engines: Mapping[str, str] | None = None,
) -> Plan:
    """What to write and remove. `package` is every path that a full build would write; `engines` made the PDFs."""
    previous = read_manifest(folder)
    known: dict[str, str] = previous.get("outputs", {})
    change = Plan(dict(files))
    basis = {
        "format": MANIFEST_FORMAT,
        "final": final,
        "seed": engagement.settings.seed,
        "versions": {"python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}},
        "inputs": input_digests(engagement),
    }
    unchanged = not changed_inputs(previous, engagement) and all(
        previous.get(key) == value for key, value in basis.items() if key != "inputs"
    )
    outputs, stale = {path: digest(content) for path, content in files.items()}, []
    for path in [*sorted({*files, *known}), *[MANIFEST] * (not previous)]:
        if not (folder / path).is_file():
            continue
        if path in package and path not in files:
            outputs[path] = known[path]
            stale += [path] * (not unchanged or path in previous["stale"])
            continue
        content = _read(folder / path)
        ours = matches(content, known.get(path)) or matches(content, outputs.get(path))
        if not ours and only_metadata_differs(folder, path, previous):
            ours = True
            if outputs.get(path) == known[path]:
                # SharePoint would only rewrite it again.
                del change.write[path]
        if path not in files and path != MANIFEST:
            if ours:
                change.remove.append(path)
        elif not ours:
            kept = free_name(folder, path)
            change.write[kept] = content
            change.warnings.append(f"{path} was not as reportgen wrote it; that version is kept as {kept}.")
    if stale:
        named = (
            stale
            if len(stale) <= MOST_NAMED
            else [*stale[: MOST_NAMED - 1], f"{len(stale) - MOST_NAMED + 1} more that {MANIFEST} lists"]
        )
        change.warnings.append(f"Not rebuilt, and now out of date: {listing(named)}.")
    manifest = basis | {"outputs": dict(sorted(outputs.items())), "stale": stale}
    contents = {path: office_digest(path, content) for path, content in files.items()}
    for key, fresh in (("office_contents", contents), ("pdf_engines", engines or {})):
        facts = {**previous.get(key, {}), **fresh}
        manifest[key] = {path: facts[path] for path in sorted(outputs) if facts.get(path)}
    change.write[MANIFEST] = (json.dumps(manifest, indent=1, ensure_ascii=False) + "\n").encode()
    return change


def _read(path: Path) -> bytes:
    try:
        return retried(path.read_bytes)
    except OSError as error:
        raise ReportgenError([cannot_write(path, error)]) from None


def free_name(folder: Path, path: str) -> str:
    original = PurePosixPath(path)
    names = (str(original.with_stem(f"{original.stem}.kept-{number}")) for number in count(1))
    return next(name for name in names if not (folder / name).exists())
