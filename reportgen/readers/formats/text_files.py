"""Delimited text as a grid: its encoding and separator are told from the bytes."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from reportgen.errors import refusal
from reportgen.readers import limits
from reportgen.readers.formats.grid import Grid, tidy
from reportgen.triangle import DataNote

_MARKS = (
    (b"\xff\xfe\0\0", "utf-32"),
    (b"\0\0\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
)
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1252",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
]
SAMPLE_BYTES = 2**16
_WORD, _CELL = re.compile(r"\S+"), re.compile(r"\S+(?:\s\S+)*")
_FIGURE = re.compile(r"-?\d[\d,.]*(?:e[-+]\d+)?|NA|NaN")


def _sample(content: bytes) -> bytes:
    lines = re.finditer(rb"(?m)^[^\n\x80-\xff]*+[\x80-\xff].*", content)
    return b"\n".join(found[0] for found in islice(lines, 500))


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if content.isascii() or content.startswith(b"\xef\xbb\xbf"):
        return "utf-8-sig"
    sample = _sample(content)
    text = sample.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if sum(not letter.isascii() for letter in text) >= 2 * damaged:
        return "utf-8-sig"
    # Western text has an accent here and there; other alphabets come in whole words.
    words = rb"[\xc0-\xff]{3}|[\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|(?!(?:[\x85\x91-\x97].){3})(?:[\x81-\x9f].){3}"
    return None if re.search(words, sample) else "cp1252"


def encoding_of(content: bytes) -> str:
    """The encoding that the bytes mark or fit. A code page is a guess, which can change only names."""
    if evident := _evident_encoding(content):
        return evident
    from charset_normalizer import from_bytes

    best = from_bytes(_sample(content), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """With no `encoding` nothing is guessed, since a wrong guess would be printed with no warning."""
    encoding = encoding or _evident_encoding(content)
    if encoding is None:
        message = "The file does not state its encoding, and several could fit."
        raise refusal("encoding", message, name, "Save the file as UTF-8.")
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        place = f"{name}, line {content[: getattr(error, 'start', 0)].count(10) + 1}"
        message = f"This is not {encoding.removesuffix('-sig').upper()} text."
        raise refusal("encoding", message, place, "Save the file as UTF-8.") from None


def _aligned_rows(lines: Sequence[str]) -> Iterator[list[str]]:
    """Two spaces part cells. So does one, as R prints them, between figures that each end where a column does."""

    def ends(line: str) -> list[int]:
        return [word.end() for word in _WORD.finditer(line)]

    edges: set[int] = set()
    for above, line, below in zip(["", *lines], lines, [*lines[1:], ""], strict=False):
        # R's headings have a blank corner, or lie under a line that names their dimension.
        headings = ends(line)[bool(re.fullmatch(r" +\S+\s*", above)) :]
        if is_heading := headings == ends(below)[1:]:
            edges = set(headings)
        cells: list[re.Match[str]] = []
        for cell in _CELL.finditer(line):
            words = list(_WORD.finditer(line, *cell.span())) if " " in cell[0] else []
            figures = words[0 if cells else 1 :]
            fits = figures and all(word.end() in edges and _FIGURE.fullmatch(word[0]) for word in figures)
            cells += words if fits else [cell]
        if not edges.issuperset(own := {cell.end() for cell in cells[1:]}):
            edges = own
        lacks_corner = is_heading and cells and len(cells) == len(headings) and _FIGURE.fullmatch(cells[0][0])
        yield [""] * bool(lacks_corner or not cells) + [cell[0] for cell in cells]


def _split(text: str, delimiter: str) -> Iterable[list[str]]:
    lines = io.StringIO(text, newline=None if delimiter == " " else "")
    if delimiter == " ":
        if re.search(r"\S  +\S", text[:SAMPLE_BYTES]):
            return _aligned_rows(list(lines))
        return (line.strip().split(" ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(text: str) -> str:
    """The mark that splits the most lines. A comma may be inside numbers, so it needs a clear lead."""
    if declared := re.match(r'"?sep=([^\r\n"])"?\s*[\r\n]', text, re.IGNORECASE):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:SAMPLE_BYTES].splitlines()[:300]]
    counts = Counter({mark: sum(mark in line.strip() for line in lines) for mark in "\t;|,"})
    counts[","] = (counts[","] + 1) // 2 + bool(counts[","])
    mark, count = counts.most_common(1)[0]
    commas = sum(bool(re.search(r",(?!\d{3}\b)(?! )", line)) for line in lines)
    aligned = sum(bool(re.search(r"[^\s,]  +[^\s,]", line)) for line in lines)
    spaced = not count and len(lines) > 1 and all(re.search(r"\d \d", line) for line in lines[1:3])
    if spaced or (aligned > max(count, commas) and (mark == "," or not count)):
        return " "
    return mark if count else ","


def read_text(content: bytes, name: str, encoding: str | None = None) -> Grid:
    guess = encoding or encoding_of(content)
    text = decode(content, name, guess)
    if re.match(r"\s*(%PDF|<\?xml|<html|<!doctype|<table|[\[{]\s*[\[{\"])", text[:200], re.IGNORECASE):
        raise refusal(
            "unreadable", "This is neither a table of text nor a workbook.", name, "Save it as CSV or xlsx."
        )
    delimiter = _delimiter(text)
    # A spreadsheet saves empty rows down to its last formatted cell.
    if (end := text.find("\n", len(text.rstrip(f"{delimiter}\r\n")))) > 0:
        text = text[: end + 1]
    limits.check_cells(text.count(delimiter) + max(text.count("\n"), text.count("\r")), name)
    rows: list[Sequence[str]] = []
    try:
        for cells in _split(text, delimiter):
            rows.append([tidy(cell) for cell in cells] if cells else ())
    except csv.Error as error:
        place = f"{name}, line {len(rows) + 1}"
        raise refusal(
            "unreadable", f"The file cannot be read ({error}).", place, "Look for an unclosed quote."
        ) from None
    if rows and rows[0] and rows[0][0].lower().startswith("sep="):
        rows[0] = ()
    notes = []
    if not encoding and not guess.startswith("utf"):
        notes.append(
            DataNote("encoding", f"The file does not state its encoding; names were read as {guess}.")
        )
    return Grid(name, rows, delimiter=delimiter, notes=tuple(notes))
