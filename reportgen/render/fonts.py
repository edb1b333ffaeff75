"""The documents' typefaces."""

from __future__ import annotations

import base64
import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from reportgen.errors import refusal
from reportgen.render.cache import cached

SANS, SERIF = "Source Sans Pro", "Source Serif Pro"
# Family, weight, style and the file's suffix.
FACES = (
    (SERIF, 400, "normal", "Regular"),
    (SERIF, 400, "italic", "It"),
    (SERIF, 600, "normal", "Semibold"),
    (SANS, 400, "normal", "Regular"),
    (SANS, 600, "normal", "Semibold"),
)


def font_file(family: str, suffix: str) -> Path:
    package = find_spec("font_" + family.lower().replace(" ", "_"))
    assert package and package.origin
    return Path(package.origin).parent / "files" / f"{family.replace(' ', '')}-{suffix}.ttf"


@cache
def font_bytes(path: Path) -> bytes:
    from fontTools.ttLib import TTFont, TTLibError

    try:
        content = path.read_bytes()
        font = TTFont(io.BytesIO(content))
        for table in font.reader.tables:
            font.getTableData(table)
    except (OSError, TTLibError) as error:
        remedy = "Reinstall it: pip install --force-reinstall " + path.parent.parent.name.replace("_", "-")
        raise refusal("bad-font", f"This font cannot be read ({error}).", str(path), remedy) from None
    return content


def font_url(path: Path) -> str:
    """A name that only WeasyPrint's fetcher knows. A real file URL cannot be opened on a network share."""
    return f"file:///packaged-fonts/{path.name}"


def _woff(path: Path) -> bytes:
    from fontTools.ttLib import TTFont

    font = TTFont(io.BytesIO(font_bytes(path)), recalcTimestamp=False, recalcBBoxes=False)
    font.flavor = "woff"
    font.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _woff_url(path: Path) -> str:
    return (
        "data:font/woff;base64," + base64.b64encode(cached(["woff", path.name], lambda: _woff(path))).decode()
    )


@cache
def font_rules(embedded: bool) -> str:
    """@font-face rules that hold the fonts themselves, or name them."""
    return "\n".join(
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f'src: url("{(_woff_url if embedded else font_url)(font_file(family, suffix))}"); }}'
        for family, weight, style, suffix in FACES
    )
