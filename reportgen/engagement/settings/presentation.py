"""How the documents look. Nothing here changes a figure."""

from __future__ import annotations

import io
from typing import Annotated, Literal

from pydantic import AfterValidator, ValidationInfo

from reportgen.fields import Attachment, Settings, Several, Text, files_of, setting
from reportgen.formats import UnitName


def _image(name: str, info: ValidationInfo) -> str:
    from PIL import Image

    try:
        # Each check uses up the image that it is given.
        content = files_of(info).read(name)
        Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]).verify()
        Image.open(io.BytesIO(content)).load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise ValueError(f"'{name}' is not a readable PNG or JPEG image; export the logo as one") from None
    return name


class Presentation(Settings):
    sample: bool = setting(False, "Print SAMPLE on every page, with a notice that it is not an opinion.")
    units: UnitName | None = setting(
        None, "The unit in which tables show amounts; the data's own by default."
    )
    origins: Literal["accident", "policy", "report", "underwriting", "program", "fund"] | None = setting(
        None,
        "What the pages call an origin period, as in 'policy year'; from the data's heading if left out.",
    )
    firm: Text | None = setting(None, "The firm's name on covers and page footers.")
    logo: Annotated[Attachment, AfterValidator(_image)] | None = setting(
        None, "A PNG or JPEG file, shown on covers and title blocks."
    )
    accent: str = setting(
        "#17375e", "A dark colour for headings and charts, in quotes.", pattern="^#[0-9a-fA-F]{6}$"
    )
    appendix: bool | None = setting(
        None,
        "Print the tables that only a reviewer needs. Under `defaults: 2` they are otherwise left to the workbook.",
    )
    paper: Literal["letter", "a4"] = setting("letter", "The page size.")
    archival: bool = setting(False, "Write PDFs as PDF/A.")
    include_memos: Several[Text] = setting(
        list, "Memos for management, such as `commutation`, to put in the report, workbook and presentation."
    )
    slide_template: Attachment | None = setting(
        None, "The firm's own .pptx, whose layouts the presentation uses."
    )
