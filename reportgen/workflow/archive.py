"""One zip of a build's inputs, outputs and pins, for the seven-year file."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, distribution

from reportgen.engagement.model import Engagement
from reportgen.workflow.digests import digest
from reportgen.workflow.manifest import DISTRIBUTION

INPUTS_WITHHELD = "The archive leaves out the inputs, because they hold masked names. Keep them separately."
_README = """\
engagement/      the inputs
out/             the documents, with manifest.json
constraints.txt  the library versions that built them

Check the files:           reportgen verify out
Recompute the figures too: reportgen verify out engagement

For the same bytes, install reportgen {version} with `pip install -c constraints.txt` on the Python version in the manifest.
Everything outside out/public is confidential.
"""


def installed_pins() -> str:
    """reportgen's dependencies and theirs, at the versions in use."""
    pins: dict[str, str] = {}
    waiting = [DISTRIBUTION]
    while waiting:
        try:
            found = distribution(waiting.pop())
        except PackageNotFoundError:
            continue
        if found.name not in pins:
            pins[found.name] = found.version
            waiting += [
                re.split(r"[^\w.-]", line)[0] for line in found.requires or () if "extra ==" not in line
            ]
    return "".join(f"{name}=={pins[name]}\n" for name in sorted(pins, key=str.lower) if name != DISTRIBUTION)


def archive_of(
    engagement: Engagement, outputs: Mapping[str, bytes], with_inputs: bool = True
) -> tuple[str, bytes]:
    """Its name and bytes. The name follows the content, so that no archive ever replaces another."""
    members = {
        "README.txt": _README.format(version=distribution(DISTRIBUTION).version).encode(),
        "constraints.txt": installed_pins().encode(),
    }
    if with_inputs:
        members |= {f"engagement/{name}": content for name, content in engagement.inputs.items()}
    else:
        members["engagement/README.txt"] = INPUTS_WITHHELD.encode()
    members |= {f"out/{path}": content for path, content in outputs.items()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(members):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, members[name], zipfile.ZIP_DEFLATED)
    return (
        f"confidential/archive-{engagement.valuation_date}-{digest(buffer.getvalue())[:8]}.zip",
        buffer.getvalue(),
    )
