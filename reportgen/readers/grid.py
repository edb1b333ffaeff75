"""Rows of cells with the place of each, and text files read into them."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from reportgen.errors import refusal
from reportgen.readers import limits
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
_INVISIBLE = dict.fromkeys([*range(9), *range(14, 32), 0xFEFF, 0x200B, 0x200E, 0x200F])
SAMPLE_BYTES = 2**16


class Stored(str):
    """A number that the file holds as a number, so that no spelling applies to it."""

    __slots__ = ()


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


@dataclass(frozen=True)
class Box:
    """A rectangle of cells, counted from zero, edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> Box:
        corner = r"([A-Z]{1,3})([1-9]\d{0,7})"
        found = re.fullmatch(f"{corner}:{corner}", re.sub(r"[$\s]", "", text.upper()))
        if found:
            box = cls(int(found[2]) - 1, column_number(found[1]), int(found[4]) - 1, column_number(found[3]))
            if box.top <= box.bottom and box.left <= box.right:
                return box
        raise ValueError(f"expected a range such as B7:L17, not '{text}'")

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top + 1}:{column_letters(self.right)}{self.bottom + 1}"

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def flipped(self) -> Box:
        return Box(self.left, self.top, self.right, self.bottom)


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells are tidied text. `sheet` is None outside a workbook."""

    name: str
    rows: Sequence[Sequence[str]]
    sheet: str | None = None
    hidden: bool = False
    delimiter: str | None = None
    notes: tuple[DataNote, ...] = ()

    @property
    def title(self) -> str:
        return self.name if self.sheet is None else f"{self.name}, sheet '{self.sheet}'"

    def place(self, row: int, column: int | None = None) -> str:
        if self.sheet is None:
            return f"{self.name}, line {row + 1}" + ("" if column is None else f", column {column + 1}")
        return f"{self.title}, " + (
            f"row {row + 1}" if column is None else f"cell {column_letters(column)}{row + 1}"
        )

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[column] if 0 <= column < len(cells) else ""

    def filled_rows(self) -> list[int]:
        return [index for index, cells in enumerate(self.rows) if any(cells)]

    def within(self, box: Box) -> Grid:
        """The same grid, blank outside the box."""
        kept = [
            [*[""] * box.left, *cells[box.left : box.right + 1]]
            for cells in self.rows[box.top : box.bottom + 1]
        ]
        return replace(self, rows=[*[()] * min(box.top, len(self.rows)), *kept])

    def flipped(self) -> Grid:
        width = max(map(len, self.rows), default=0)
        limits.check_cells(width * len(self.rows), self.title)
        return replace(
            self, rows=[[self.cell(row, at) for row in range(len(self.rows))] for at in range(width)]
        )


def tidy(text: str) -> str:
    """One spelling of the same text: single spaces, composed accents, nothing invisible."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def encoding_of(content: bytes) -> str:
    """The encoding that the bytes mark or fit. A code page is a guess, which can change only names."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if content.isascii() or content.startswith(b"\xef\xbb\xbf"):
        return "utf-8-sig"
    lines = re.finditer(rb"(?m)^[^\n\x80-\xff]*+[\x80-\xff].*", content)
    sample = b"\n".join(found[0] for found in islice(lines, 500))
    text = sample.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if sum(not letter.isascii() for letter in text) >= 2 * damaged:
        return "utf-8-sig"
    # Western text has an accent here and there; other alphabets come in whole words.
    if not re.search(rb"[\xc0-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|(?:[\x81-\x9f].){3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    encoding = encoding or encoding_of(content)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        place = f"{name}, line {content[: getattr(error, 'start', 0)].count(10) + 1}"
        message = f"This is not {encoding.removesuffix('-sig').upper()} text."
        raise refusal("encoding", message, place, "Save the file as UTF-8.") from None


def _split(text: str, delimiter: str) -> Iterable[list[str]]:
    lines = io.StringIO(text, newline=None if delimiter == " " else "")
    if delimiter == " ":
        aligned = re.search(r"\S  +\S", text[:SAMPLE_BYTES])
        return (re.split(r"\s{2,}" if aligned else " ", line.strip()) for line in lines)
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
