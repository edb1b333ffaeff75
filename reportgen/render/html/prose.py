"""The actuary's Markdown as HTML. What looks like markup but is a figure, a year or a sum prints as typed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup, escape

# Word and PowerPoint put these in copied text.
_PASTED_LINE = re.compile("[ \t]*[\v\x85\u2028][ \t]*")
_PASTED_PARAGRAPH = re.compile("[\f\u2029]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
# "> 5% of surplus", "+ 2 points" and "# of claims".
_SIGN = re.compile(r"^( {0,3})(?=>=? ?[$\d]|\+ [$\d]|# of )", re.MULTILINE)
_TIMES = re.compile(r"(?<=[^\W_]|[%)])\*(?=[^\W_]|[$(]|[-.]\d)|(?<=\d)\*\*(?=\d)")


def _times(state: StateInline, silent: bool) -> bool:
    """An asterisk between two terms multiplies them."""
    found = _TIMES.match(state.src, state.pos, state.posMax)
    if found:
        state.pos = found.end()
        if not silent:
            state.pending += found[0]
    return bool(found)


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False, "typographer": True})
    .enable(["table", "smartquotes"])
    # An indented paragraph is pasted text, not code.
    .disable(["image", "code"])
)
_MARKDOWN.inline.ruler.before("emphasis", "times", _times)


def markdown(text: str | None) -> Markup:
    """Its headings rank below the document's own."""
    text = _PASTED_PARAGRAPH.sub("\n\n", _CONTROL.sub(" ", text or ""))
    tokens = _MARKDOWN.parse(_SIGN.sub(r"\1\\", _PASTED_LINE.sub("  \n", text)))
    for index, token in enumerate(tokens):
        if token.type.startswith("heading_"):
            token.tag = "h3"
        elif token.type == "ordered_list_open":
            _keep_typed_numbers(list(_block_at(tokens, index)))
        elif token.type == "fence":
            # Only a <br> is a line break in every format.
            lines = Markup("<br>").join(map(escape, token.content.splitlines()))
            token.type, token.content = "html_block", f"<pre><code>{lines}</code></pre>\n"
    return Markup(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


def _block_at(tokens: Sequence[Token], start: int) -> Iterator[Token]:
    for token in tokens[start:]:
        yield token
        if token.nesting < 0 and token.level == tokens[start].level:
            return


def _keep_typed_numbers(block: Sequence[Token]) -> None:
    """Each format counts a list from 1. Any other numbers, such as years, start plain paragraphs."""
    level = block[0].level
    items = [index for index, token in enumerate(block) if token.level == level + 1 and token.nesting > 0]
    typed = [int(block[index].info) for index in items]
    if set(typed) == {1} or typed == list(range(1, len(typed) + 1)):
        return
    for token in block:
        if token.level <= level + 2:
            token.hidden = token.level <= level + 1
    for index in items:
        item, number = block[index], block[index].info + block[index].markup
        if block[index + 1].type == "paragraph_open":
            words = block[index + 2]
            words.children = [Token("text", "", 0, content=f"{number} "), *(words.children or [])]
        else:
            item.type, item.content = "html_block", f"<p>{number}</p>\n"
