"""The firm's colour and logo, as every format uses them."""

from __future__ import annotations

import colorsys
import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reportgen.engagement.settings.presentation import Presentation

# The lightness of the band behind notices and selected rows.
TINT = 0.95
# Points. The logo keeps its shape within this box.
LOGO_WIDTH, LOGO_HEIGHT = 170, 40
_LOGO_PIXELS = 1200


def shade(accent: str, lightness: float) -> str:
    """A muted colour of the accent's hue."""
    hue, _, saturation = colorsys.rgb_to_hls(*(channel / 255 for channel in bytes.fromhex(accent[1:])))
    channels = colorsys.hls_to_rgb(hue, lightness, min(saturation, 0.32))
    return "#" + bytes(round(channel * 255) for channel in channels).hex()


@dataclass(frozen=True)
class Logo:
    """`width` and `height` are in points."""

    png: bytes
    width: float
    height: float


def logo_of(presentation: Presentation, inputs: Mapping[str, bytes]) -> Logo | None:
    """Upright, in RGB, of a modest size and without the source file's metadata."""
    if not presentation.logo:
        return None
    from PIL import Image, ImageOps

    image = ImageOps.exif_transpose(Image.open(io.BytesIO(inputs[presentation.logo]))).convert("RGBA")
    image.thumbnail((_LOGO_PIXELS, _LOGO_PIXELS))
    image.info.clear()
    image.save(buffer := io.BytesIO(), "PNG")
    scale = min(LOGO_WIDTH / image.width, LOGO_HEIGHT / image.height)
    return Logo(buffer.getvalue(), round(image.width * scale, 2), round(image.height * scale, 2))
