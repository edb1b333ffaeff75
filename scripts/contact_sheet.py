"""Pages of a PDF as one image, to read them: python scripts/contact_sheet.py FILE.pdf OUT.png [FIRST LAST [COLUMNS]]"""

from __future__ import annotations

import sys

import pypdfium2
from PIL import Image

GAP, SCALE = 8, 1.3


def contact_sheet(pdf: str, out: str, first: int = 1, last: int = 6, columns: int = 3) -> None:
    document = pypdfium2.PdfDocument(pdf)
    pages = [
        document[index].render(scale=SCALE).to_pil() for index in range(first - 1, min(last, len(document)))
    ]
    width, height = (max(page.size[side] for page in pages) + GAP for side in (0, 1))
    sheet = Image.new(
        "RGB", (width * min(columns, len(pages)), height * -(-len(pages) // columns)), "#8a9099"
    )
    for index, page in enumerate(pages):
        sheet.paste(page, (index % columns * width + GAP // 2, index // columns * height + GAP // 2))
    sheet.save(out, optimize=True)
    print(f"{pdf} has {len(document)} pages")


if __name__ == "__main__":
    contact_sheet(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:]))
