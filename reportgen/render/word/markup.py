"""Pieces of WordprocessingML. They are joined as text, because python-docx is slow cell by cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Set
from html import escape
from typing import Any

GREY, WARN, OPEN = "5D6672", "9C3D10", "FFF0B3"
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_SPACES = re.compile(r"[ \t\r\n]+")
# In the order that the schema requires.
_LOOKS = {
    "bold": "<w:b/>",
    "italic": "<w:i/>",
    "struck": "<w:strike/>",
    "flag": f'<w:color w:val="{WARN}"/>',
    "grey": f'<w:color w:val="{GREY}"/>',
    "open": '<w:highlight w:val="yellow"/>',
    "raised": '<w:vertAlign w:val="superscript"/>',
    "lowered": '<w:vertAlign w:val="subscript"/>',
}
_TAG_LOOKS = {
    "strong": "bold", "b": "bold", "em": "italic", "i": "italic", "var": "italic", "s": "struck", "del": "struck",
    "mark": "open", "code": "grey", "sup": "raised", "sub": "lowered",
}  # fmt: skip
TAB = "<w:r><w:tab/></w:r>"
# An element of the parsed page, or the text between two of them.
Node = Any


def twips(points: float) -> int:
    return round(points * 20)


def escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def classes(element: Node) -> list[str]:
    return str(element.get("class", "")).split()


def words(element: Node) -> str:
    return _SPACES.sub(" ", element.text_content()).strip()


def contents(element: Node) -> Iterator[Node]:
    if element.text:
        yield element.text
    for child in element:
        if isinstance(child.tag, str):
            yield child
        if child.tail:
            yield child.tail


def run(text: str, looks: Set[str] = frozenset()) -> str:
    if not text:
        return ""
    look = f"<w:rPr>{''.join(xml for name, xml in _LOOKS.items() if name in looks)}</w:rPr>" if looks else ""
    return f'<w:r>{look}<w:t xml:space="preserve">{escaped(text)}</w:t></w:r>'


def paragraph(runs: str, style: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{runs}</w:p>'


def field_start(instruction: str) -> str:
    code = f'<w:instrText xml:space="preserve"> {escaped(instruction)} </w:instrText>'
    return f'<w:r><w:fldChar w:fldCharType="begin"/></w:r><w:r>{code}</w:r><w:r><w:fldChar w:fldCharType="separate"/></w:r>'


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def field(instruction: str, shown: str = "") -> str:
    return field_start(instruction) + run(shown) + FIELD_END


def for_word_only(runs: str) -> str:
    """Runs that LibreOffice and other readers pass over."""
    return (
        '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
        f'<mc:Choice Requires="w15">{runs}</mc:Choice><mc:Fallback/></mc:AlternateContent>'
    )


def link(bookmark: str, runs: str) -> str:
    return f'<w:hyperlink w:anchor="{bookmark}">{runs}</w:hyperlink>'


def inline(nodes: Iterable[Node], bookmark: Callable[[str], str], looks: Set[str] = frozenset()) -> str:
    """One paragraph's runs, with white space collapsed as a browser does. `bookmark` names a link's target."""
    after_space = True

    def runs(nodes: Iterable[Node], looks: Set[str]) -> Iterator[str]:
        nonlocal after_space
        for node in nodes:
            if isinstance(node, str):
                text = _SPACES.sub(" ", node)
                text = text.lstrip(" ") if after_space else text
                after_space = text.endswith(" ") if text else after_space
                yield run(text, looks)
            elif node.tag == "br":
                after_space = True
                yield "<w:r><w:br/></w:r>"
            else:
                look, target = _TAG_LOOKS.get(node.tag), node.get("href", "")
                inner = "".join(runs(contents(node), {*looks, look} if look else looks))
                yield link(bookmark(target[1:]), inner) if target.startswith("#") else inner
                if target and not target.startswith("#") and not target.endswith(words(node)):
                    yield run(f" ({target})", looks)

    return "".join(runs(nodes, looks))
