"""A chart as PowerPoint's own, with its data in an embedded workbook.

XlsxWriter writes both: Excel and PowerPoint share the chart format, and python-pptx's own workbook would
carry the clock and read a name that starts with = as a formula.
"""

from __future__ import annotations

import io
import zipfile
from typing import Any

from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE
from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.opc.package import Part
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from reportgen.chart import Chart
from reportgen.documents.slides import Box
from reportgen.formats import Units
from reportgen.render.charts.style import WARM, Look
from reportgen.render.slides.chart_axes import FONT, guides_xml
from reportgen.render.slides.native_plots import drawing_of
from reportgen.render.slides.theme import element, lengths


def _for_slides(space: Any, look: Look) -> None:
    """Theme colours, so that a firm's template recolors the chart, and what Excel leaves to its own defaults."""
    themed = {
        look.colour(1, filled=True): ("accent1", '<a:alpha val="45000"/>'),
        look.pale: ("accent1", '<a:alpha val="25000"/>'),
        WARM: ("accent2", ""),
        FONT["color"]: ("tx1", ""),
        look.accent: ("accent1", ""),
    }
    by_value = {str(colour)[1:].upper(): scheme for colour, scheme in themed.items()}
    for colour in space.xpath(".//a:srgbClr"):
        if scheme := by_value.get(colour.get("val").upper()):
            colour.getparent().replace(colour, element("a:schemeClr", scheme[1], f'val="{scheme[0]}"'))
    for line in space.xpath(".//c:ser/c:spPr/a:ln | .//c:errBars//a:ln"):
        line.set("cap", "flat")
    for label in space.xpath(".//c:dLbls//a:bodyPr"):
        label.set("wrap", "none")

    def switch_off(name: str) -> Any:
        return parse_xml(f'<c:{name} {nsdecls("c")} val="0"/>')

    # Left out, each of these means "on" in a file that is not Excel 2007's.
    space.find(qn("c:chart")).addprevious(switch_off("roundedCorners"))
    for labels in space.xpath(".//c:dLbls/c:showSerName"):
        for name in ("showLegendKey", "showVal", "showCatName"):
            labels.addprevious(switch_off(name))
        for name in ("showBubbleSize", "showPercent"):
            labels.addnext(switch_off(name))
    for first in space.xpath(".//c:plotArea/*/c:ser[1]"):
        first.addprevious(switch_off("varyColors"))
    for style in space.xpath(".//c:barChart/c:ser/c:spPr"):
        style.addnext(switch_off("invertIfNegative"))
    for series in space.xpath(".//c:lineChart/c:ser[not(c:smooth)] | .//c:scatterChart/c:ser[not(c:smooth)]"):
        series.append(switch_off("smooth"))
    for scaling in space.xpath(".//c:scaling[not(../c:delete)]"):
        scaling.addnext(switch_off("delete"))
    for major in space.xpath(".//c:majorTickMark[not(../c:minorTickMark)]"):
        major.addnext(parse_xml(f'<c:minorTickMark {nsdecls("c")} val="none"/>'))
    for layout in space.xpath(".//c:legend/c:layout | .//c:title/c:layout"):
        layout.addnext(switch_off("overlay"))
    space.xpath(".//c:plotVisOnly")[0].addnext(parse_xml(f'<c:dispBlanksAs {nsdecls("c")} val="gap"/>'))
    for idle in space.xpath("c:printSettings | .//c:numCache/c:pt[c:v='']"):
        idle.getparent().remove(idle)


def add_chart(page: Any, chart: Chart, units: Units, accent: str, box: Box) -> Any:
    look = Look(units, accent)
    drawing = drawing_of(chart.plot, box, look)
    box = drawing.frame
    workbook = drawing.finish()
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        written = parse_xml(archive.read("xl/charts/chart1.xml"))
    _for_slides(written, look)
    # python-pptx makes the frame and the parts; their contents are then replaced.
    stand_in: Any = CategoryChartData()  # type: ignore[no-untyped-call]
    stand_in.categories = ["-"]
    stand_in.add_series("-", [0])
    frame = page.shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, *lengths(box), stand_in)
    part, space = frame.chart.part, frame.chart.element
    space[:] = [*written, space.externalData]
    part.chart_workbook.update_from_xlsx_blob(workbook)
    if drawing.guides:
        name = part.package.next_partname("/ppt/drawings/drawing%d.xml")
        shapes = Part(
            name,
            CONTENT_TYPE.DML_CHARTSHAPES,
            part.package,
            guides_xml(drawing.guides, drawing.x, drawing.y, drawing.plot, box),
        )
        link = part.relate_to(shapes, RELATIONSHIP_TYPE.CHART_USER_SHAPES)
        space.append(parse_xml(f'<c:userShapes {nsdecls("c", "r")} r:id="{link}"/>'))
    return frame
