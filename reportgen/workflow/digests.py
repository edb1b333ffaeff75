"""Whether a file is the one that was recorded, allowing for what git and SharePoint do to files in their keeping."""

from __future__ import annotations

import hashlib
import io
import re
import zipfile
import zlib
from xml.etree import ElementTree

_OFFICE = (".docx", ".xlsx", ".pptx")
# Where a document library writes its columns and labels. None of it is shown on a page or in a cell.
_METADATA = re.compile(r"(\.\./|/)*(docProps/|docMetadata/|customXml/|\[trash\]/|\[Content_Types\])", re.I)
# Far more than any output unpacks to.
_MOST_UNPACKED = 2**30


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def matches(content: bytes, known: object) -> bool:
    """Text matches with either line ending. In any other file, a changed ending is damage."""
    if digest(content) == known:
        return True
    if content.startswith(b"%PDF") or b"\0" in content:
        return False
    unix = content.replace(b"\r\n", b"\n")
    return known in (digest(unix), digest(unix.replace(b"\n", b"\r\n")))


def office_digest(name: str, content: bytes) -> str | None:
    """Of all in an Office file but its metadata. None for any other file, and for a damaged one."""
    if not name.lower().endswith(_OFFICE):
        return None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            parts = [part for part in package.infolist() if not _METADATA.match(part.filename)]
            if sum(part.file_size for part in parts) > _MOST_UNPACKED:
                return None
            found = [(part.filename, _essence(part.filename, package.read(part))) for part in parts]
    except (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, RuntimeError, ValueError):
        return None
    return digest(repr(sorted((part, digest(essence)) for part, essence in found if essence)).encode())


def _essence(part: str, content: bytes) -> bytes:
    """A list of relationships is rewritten to take in the new metadata."""
    if not part.endswith(".rels"):
        return content
    # Nothing refers to the package's own relationships by their ids.
    keys = ("Type", "Target") if part == "_rels/.rels" else ("Id", "Type", "Target", "TargetMode")
    links = [link for link in ElementTree.fromstring(content) if not _METADATA.match(link.get("Target", ""))]
    return "\n".join(sorted(" ".join(link.get(key, "") for key in keys) for link in links)).encode()
