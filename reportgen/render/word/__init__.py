"""A document as .docx, converted from its composed HTML page so that no wording is written twice."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

import docx
from lxml import html  # type: ignore[import-untyped, unused-ignore]

from reportgen.documents.model import Document
from reportgen.render.branding import logo_of
from reportgen.render.word.body import Body
from reportgen.render.word.markup import classes, words
from reportgen.render.word.pages import Pages, body_xml, replace_children
from reportgen.render.word.styles import numbering_xml

_NOT_TEXT = re.compile(r"<(svg|style|script)\b.*?</\1>|[\x00-\x08\x0b\x0c\x0e-\x1f]", re.DOTALL)
_CURRENT_WORD = '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
# Parts of python-docx's blank document that would describe it and not ours.
_LEFTOVERS = ("thumbnail", "stylesWithEffects", "customXml", "extended-properties")


def docx_bytes(document: Document, page: str, inputs: Mapping[str, bytes]) -> bytes:
    root, look = html.document_fromstring(_NOT_TEXT.sub("", page)), document.front.presentation
    word: Any = docx.Document()
    running = {classes(line)[-1]: words(line) for line in root.find_class("running")}
    pages = Pages(word.part, look.paper, running)
    body = Body(document, word.part, pages, logo_of(look, inputs))
    body.blocks(next(root.iter("main"), root.body))
    text = body_xml(body.finished())
    replace_children(word.styles.element, body.styles)
    replace_children(word.part.numbering_part.element, numbering_xml(body.lists))
    replace_children(
        word.settings.element, '<w:updateFields w:val="true"/>' * body.has_contents + _CURRENT_WORD
    )
    for relationships in (word.part.rels, word.part.package.rels):
        for key in [key for key, item in relationships.items() if item.reltype.endswith(_LEFTOVERS)]:
            del relationships[key]
    _describe(word.core_properties, root, document)
    word.save(buffer := io.BytesIO())
    return _finished(buffer, text)


def _describe(properties: Any, root: Any, document: Document) -> None:
    """The same metadata as the PDF's. Word allows 255 characters."""
    meta = {tag.get("name"): tag.get("content", "")[:255] for tag in root.iter("meta")}
    properties.title = root.findtext(".//title", document.title)[:255]
    properties.author, properties.subject, properties.keywords = (
        meta.get(name, "") for name in ("author", "description", "keywords")
    )
    properties.comments = ""
    properties.created = properties.modified = document.front.file_date


def _finished(archive: io.BytesIO, body: str) -> bytes:
    """Without the clock that each member of a zip file carries. The body goes in as text, which saves parsing it."""
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as target:
        for name in source.namelist():
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            content = source.read(name)
            if name == "word/document.xml":
                before, after = re.split(rb"(?s)<w:body>.*</w:body>", content)
                content = before + body.encode() + after
            target.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()
