"""The record of what a build read and wrote. It is how a later build tells its own files from the user's."""

from __future__ import annotations

import hashlib
import json
import platform
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from importlib.metadata import version
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from reportgen.engagement.model import Engagement
from reportgen.formats import listing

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


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def input_digests(engagement: Engagement) -> dict[str, str]:
    return {name: digest(content) for name, content in sorted(engagement.inputs.items())}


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
        return manifest | {"inputs": inputs, "outputs": outputs, "stale": stale}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}


def plan(
    folder: Path, files: Mapping[str, bytes], package: Set[str], engagement: Engagement, final: bool
) -> Plan:
    """What to write and remove. `package` is every path that a full build would write."""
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
    unchanged = all(previous.get(key) == value for key, value in basis.items())
    outputs, stale = {path: digest(content) for path, content in files.items()}, []
    for path in [*sorted({*files, *known}), *[MANIFEST] * (not previous)]:
        if not (folder / path).is_file():
            continue
        content = (folder / path).read_bytes()
        ours = digest(content) in (known.get(path), outputs.get(path))
        if path in files or path == MANIFEST:
            if not ours:
                kept = free_name(folder, path)
                change.write[kept] = content
                change.warnings.append(
                    f"{path} was not as reportgen wrote it; that version is kept as {kept}."
                )
        elif path in package:
            outputs[path] = known[path]
            stale += [path] * (not unchanged or path in previous["stale"])
        elif ours:
            change.remove.append(path)
    if stale:
        named = (
            stale
            if len(stale) <= MOST_NAMED
            else [*stale[: MOST_NAMED - 1], f"{len(stale) - MOST_NAMED + 1} more that {MANIFEST} lists"]
        )
        change.warnings.append(f"Not rebuilt, and now out of date: {listing(named)}.")
    manifest = basis | {"outputs": dict(sorted(outputs.items())), "stale": stale}
    change.write[MANIFEST] = (json.dumps(manifest, indent=1, ensure_ascii=False) + "\n").encode()
    return change


def free_name(folder: Path, path: str) -> str:
    original = PurePosixPath(path)
    names = (str(original.with_stem(f"{original.stem}.kept-{number}")) for number in count(1))
    return next(name for name in names if not (folder / name).exists())
