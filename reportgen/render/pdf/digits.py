"""Layouts that serve for any figures of the same shape, so that a rebuild only sets the new digits.

In the packaged fonts all digits have one width and no kerning: 1,234 lies exactly where 5,678 would. A page is laid
out with stand-in digits, and the true ones replace them in the PDF's drawing. That is done only if the drawing shows
every stand-in once, in order, and no other number. Any other page is laid out as it is written.
"""

from __future__ import annotations

import random
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.render.fonts import FACES, SANS, SERIF

_NUMBER = r"[0-9]+(?:[.,][0-9]+)*"
EVERY_NUMBER = _NUMBER
# Page numbers and list markers are added by the layout, so beside them a bare whole number stays as written.
AMOUNTS = rf"(?<=\$){_NUMBER}|[0-9]+(?:[.,][0-9]+)+|[0-9]+(?=%|th)"
# Text that is drawn out of order, more than once or not at all, or is copied into bookmarks.
_LEFT_ALONE = r'<(?P<tag>head|svg|nav|header|h[1-6])\b.*?</(?P=tag)>|<div class="running.*?</div>'
_MARKUP = r"<[^>]*>|&#?\w+;"
_TEXT = re.compile(rb"^/(\w+) [\d.]+ Tf$|^\[(.*)\] TJ$", re.MULTILINE)
_GLYPH = re.compile(rb"[0-9a-f]{4}(?=(?:[0-9a-f]{4})*>)")
DIGITS = "0123456789"
# Drawn beside each document, so that its fonts hold whichever digits are set later.
ALL_DIGITS = "".join(
    f"<p style=\"font: {style} {weight} 10pt '{family}'\">{DIGITS}</p>" for family, weight, style, _ in FACES
)


@dataclass(frozen=True)
class Places:
    """Where each stand-in digit is in a drawing, the font that it is in, and each font's glyphs from 0 to 9."""

    offsets: Sequence[int]
    fonts: Sequence[str]
    glyphs: Mapping[str, Sequence[str]]

    def filled(self, drawing: bytes, digits: str) -> bytes:
        result = bytearray(drawing)
        codes = {
            font: dict(zip(DIGITS, map(str.encode, own), strict=True)) for font, own in self.glyphs.items()
        }
        for offset, font, digit in zip(self.offsets, self.fonts, digits, strict=True):
            result[offset : offset + 4] = codes[font][digit]
        return bytes(result)


def _numbers(page: str, pattern: str) -> tuple[list[re.Match[str]], set[str]]:
    """The numbers that may be replaced, and those in text that is left alone."""
    free, fixed = [], set()
    for found in re.finditer(
        f"(?P<alone>{_LEFT_ALONE})|{_MARKUP}|(?P<number>{pattern})", page, flags=re.DOTALL
    ):
        if found["number"]:
            free.append(found)
        elif found["alone"] and found["tag"] != "head":
            fixed.update(re.findall(pattern, re.sub(_MARKUP, " ", found[0])))
    return free, fixed


def with_stand_ins(page: str, pattern: str) -> tuple[str, str]:
    """The page with stand-ins that depend only on the shapes of its numbers, and the digits that they stand for."""
    free, fixed = _numbers(page, pattern)
    draw, parts, done = random.Random(0).random, [], 0
    recent: dict[str, deque[str]] = defaultdict(lambda: deque(maxlen=5))
    blank = str.maketrans(dict.fromkeys(DIGITS, "{}"))
    for found in free:
        shape = found[0].translate(blank)
        length = shape.count("{")
        # Neighbours differ, so that two drawn out of order cannot pass for each other.
        for _ in range(50):
            stand_in = shape.format(*[DIGITS[int(draw() * 10)] for _ in range(length)])
            if stand_in not in recent[shape] and stand_in not in fixed:
                break
        recent[shape].append(stand_in)
        parts += [page[done : found.start()], stand_in]
        done = found.end()
    return "".join([*parts, page[done:]]), re.sub("[.,]", "", "".join(found[0] for found in free))


def _drawn(drawing: bytes, fonts: Mapping[str, Any], pattern: str) -> Iterator[tuple[str, str, list[int]]]:
    """Each number in the drawing, with its font and the offsets of its digits."""
    name, number = "", re.compile(pattern)
    for operation in _TEXT.finditer(drawing):
        if operation[1]:
            name = operation[1].decode()
            continue
        letters, glyphs = fonts[name].to_unicode, list(_GLYPH.finditer(drawing, *operation.span(2)))
        spelled = [
            (letter, glyph.start()) for glyph in glyphs for letter in letters.get(int(glyph[0], 16), "?")
        ]
        for found in number.finditer("".join(letter for letter, _ in spelled)):
            yield (
                found[0],
                name,
                [offset for letter, offset in spelled[slice(*found.span())] if letter in DIGITS],
            )


def _digit_glyphs(font: Any) -> list[str] | None:
    """None unless the font is a packaged one, used with one set of digits, all as wide as each other."""
    glyphs = sorted((text, glyph) for glyph, text in font.to_unicode.items() if set(text) & set(DIGITS))
    even = len({font.widths[glyph] for _, glyph in glyphs}) == 1
    usable = font.family in (SANS, SERIF) and even and [text for text, _ in glyphs] == list(DIGITS)
    return [f"{glyph:04x}" for _, glyph in glyphs] if usable else None


def places_of(page: str, pattern: str, drawing: bytes, fonts: Mapping[str, Any]) -> Places | None:
    """Where the page's stand-ins were drawn, if that is certain. `fonts` are WeasyPrint's, by their name in the PDF."""
    free, fixed = _numbers(page, pattern)
    drawn = [number for number in _drawn(drawing, fonts, pattern) if number[0] not in fixed]
    glyphs = {name: own for name, font in fonts.items() if (own := _digit_glyphs(font))}
    in_order = [text for text, _, _ in drawn] == [found[0] for found in free]
    if not in_order or any(name not in glyphs for _, name, _ in drawn):
        return None
    return Places(
        [offset for _, _, offsets in drawn for offset in offsets],
        [name for _, name, offsets in drawn for _ in offsets],
        glyphs,
    )
