"""Ways into reportgen's public interface that many tests share."""

import html
import io
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
import pytest
from ruamel.yaml import YAML

import reportgen
from reportgen.render.pdf.weasy import why_no_pdf

ROOT = Path(__file__).parent.parent
# The sample as it was released, whose figures the tests pin, and today's.
SAMPLE = ROOT / "tests" / "data" / "release-1" / "sample"
DEMO = ROOT / "assets" / "sample"
PANEL = ROOT / "tests" / "data" / "schedule-p-1988-1997.csv.gz"


def require_pdf():
    if reason := why_no_pdf():
        pytest.skip(reason)


def published(name):
    """A paper's cases by id."""
    cases = json.loads((ROOT / "tests" / "published" / f"{name}.json").read_text(encoding="utf-8"))["cases"]
    return {case["id"]: case for case in cases}


def write_yaml(path, values):
    text = io.StringIO()
    YAML(typ="safe").dump(values, text)
    path.write_text(text.getvalue(), encoding="utf-8")
    return path


def page_text(path):
    """The words of an HTML page or a PDF, with single spaces."""
    if path.suffix == ".pdf":
        text = " ".join(pdf_pages(path))
    else:
        markup = re.sub(r"<(style|nav).*?</\1>", " ", path.read_text(encoding="utf-8"), flags=re.DOTALL)
        text = html.unescape(
            re.sub(r"<[^>]+>", " ", re.sub(r"</?(a|mark|strong|em|sup)\b[^>]*>", "", markup))
        )
    return " ".join(text.split())


def pdf_pages(path):
    return [
        " ".join(page.get_textpage().get_text_range().split())
        for page in pypdfium2.PdfDocument(path.read_bytes())
    ]


def _memo(method, settings, heading, suffix, read):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, content in heading.pop("files", {}).items():
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        source = write_yaml(folder / "input.yaml", {**heading, "settings": settings})
        reportgen.memo(method, source, folder / "out", only=[suffix])
        return read(folder / "out" / f"{method}.{suffix}")


def memo_result(method, settings, **heading):
    """A method's JSON result. `heading` holds the input's other keys, and `files` any files beside it."""
    return _memo(method, settings, heading, "json", lambda path: json.loads(path.read_bytes())["result"])


def memo_text(method, settings, **heading):
    return _memo(method, settings, heading, "html", page_text)


def merged(base, changes):
    """`changes` laid over `base`, key by key. None removes a key."""
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both else value
    return {key: value for key, value in result.items() if value is not None}


def sample_with(folder, **changes):
    """A copy of the sample with some settings changed. It runs only the methods that `changes` names."""
    shutil.copytree(SAMPLE, folder, dirs_exist_ok=True)
    values = YAML(typ="safe").load((SAMPLE / "engagement.yaml").read_text(encoding="utf-8"))
    values.pop("methods")
    values["other_items"] = changes.pop("other_items", [ADJUSTING_EXPENSE])
    write_yaml(folder / "engagement.yaml", merged(values, changes))
    return folder


ADJUSTING_EXPENSE = {
    "name": "Adjusting and other expenses",
    "net": {"carried": 7_900_000, "estimate": 7_650_000, "low": 7_100_000, "high": 8_400_000},
    "gross": {"carried": 8_400_000, "estimate": 8_150_000, "low": 7_550_000, "high": 8_950_000},
    "reason": "A ratio of paid expense to paid losses.",
}


def long_csv(first_origin=2001, **triangles):
    """Annual triangles, given as ragged rows, in the long layout. A flat list is one value for each origin."""
    shape = next(iter(triangles.values()))
    lines = [",".join(["origin", "age", *triangles])]
    for index, row in enumerate(shape):
        for age in range(len(row)):
            cells = (
                rows[index][age] if isinstance(rows[index], list) else rows[index]
                for rows in triangles.values()
            )
            lines.append(
                ",".join(
                    [
                        str(first_origin + index),
                        str(12 * (age + 1)),
                        *("" if cell is None else str(cell) for cell in cells),
                    ]
                )
            )
    return "\n".join(lines) + "\n"


def engagement_with(folder, csv, units="dollars", **settings):
    """An engagement on one data file. With no segment column, its segment is called All."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "data.csv").write_text(csv, encoding="utf-8")
    write_yaml(
        folder / "engagement.yaml", {"format": 1, "data": [{"file": "data.csv", "units": units}], **settings}
    )
    return folder


def results_of(folder):
    return reportgen.results(reportgen.analyze(folder))


def refusal_of(action, *arguments, **options):
    with pytest.raises(reportgen.ReportgenError) as caught:
        action(*arguments, **options)
    return str(caught.value)


def command(*arguments, cwd=ROOT):
    """The command line in a process of its own."""
    program = f"import sys; sys.path.insert(0, {str(ROOT)!r}); from reportgen.cli import main; main()"
    return subprocess.run(
        [sys.executable, "-c", program, *map(str, arguments)], cwd=cwd, capture_output=True, encoding="utf-8"
    )
