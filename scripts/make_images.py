"""The README's pictures, from any built sample: python scripts/make_images.py demo/out"""

from __future__ import annotations

import sys
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps

IMAGES = Path(__file__).parent.parent / "docs" / "images"
HEIGHT, GAP = 900, 14
OPINION, REPORT = "public/statement-of-opinion.pdf", "confidential/actuarial-report.pdf"
REVIEW = "confidential/reserve-review.pdf"
# Each page is the first in its document that holds these words.
PICTURES = {
    "pages.png": [
        (OPINION, "Identification"),
        (REPORT, "Against surplus"),
        (REPORT, "Weights on the methods"),
    ],
    "exhibit-and-slide.png": [
        (REPORT, "Age-to-age factors for paid"),
        ("confidential/board-presentation.pdf", "From the last estimate"),
    ],
    "review.png": [(REVIEW, "Over time"), (REVIEW, "by cause"), (REVIEW, "Total incurred")],
    "self-insured.png": [
        ("confidential/self-insured-report.pdf", words)
        for words in ("should book", "What the levels rest on", "Experience modifier")
    ],
}


def page_image(pdf: Path, words: str) -> Image.Image:
    page = next(page for page in pypdfium2.PdfDocument(pdf) if words in page.get_textpage().get_text_range())
    return ImageOps.expand(page.render(scale=HEIGHT / page.get_height()).to_pil(), 1, "#aab1ba")


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    for name, wanted in PICTURES.items():
        if not all((Path(sys.argv[1]) / path).exists() for path, _ in wanted):
            continue
        pages = [page_image(Path(sys.argv[1]) / path, words) for path, words in wanted]
        strip = Image.new("RGB", (sum(page.width + GAP for page in pages) - GAP, pages[0].height), "white")
        for index, page in enumerate(pages):
            strip.paste(page, (sum(before.width + GAP for before in pages[:index]), 0))
        strip.quantize(256, Image.Quantize.FASTOCTREE).save(IMAGES / name, optimize=True)
