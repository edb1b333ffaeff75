"""Faults of wording that a program can see in a built package."""

import html
import re
from collections import Counter

import pptx

PAGES = ("confidential/actuarial-report", "public/statement-of-opinion", "confidential/opinion-summary")
AMOUNT = r"\$[\d,.]*\d(?: [mb]illion)?"
PATTERNS = {
    "a setting or data code": r"\b[a-z]+_[a-z_]+\b|`|\b(ppauto|comauto|wkcomp|othliab|prodliab|medmal)\b",
    "the code's own word": r"\b([Oo]rigins?|[Dd]efault|best estimate)\b",
    "a missing value": r"\b(nan|inf|None(?! of))\b|n/a|\[\[| [,.;]( |$)",
    "an absurd percentage": r"\d,\d{3}(\.\d+)?%|−[\d.]+% (above|below|of)|\b(1\d\d|[2-9]\d\d)\.\d% below",
    "a capital in mid-sentence": r"[a-z,] (Private passenger|Commercial auto|Other liab|Workers. comp|Products liab|Medical prof)",
    "a negative amount in words": r"(by|of a|deficit of) −\$",
}
# Each way in which the documents state one of these amounts.
STATEMENTS = {
    "estimate": rf"(?:[Mm]y|the) central estimate (?:of|is|remains) ({AMOUNT})|After reinsurance, unpaid claims come to ({AMOUNT})",
    "low": rf"(?:Reasonable estimates run|The net range runs) from ({AMOUNT})",
    "high": rf"(?:Reasonable estimates run|The net range runs) from {AMOUNT} to ({AMOUNT})",
    "shortfall": rf"({AMOUNT}) below (?:the low end of )?my range|would have to rise by ({AMOUNT})|close the ({AMOUNT}) gap",
}


def chapters_of(path):
    """The paragraphs of each chapter. Tables, charts, exhibits and open items are not prose."""
    markup = path.read_text("utf-8").partition("<main>")[2].partition('<section class="sheet')[0]
    # A bold lead-in is a heading, and may recur.
    markup = markup.replace(".</strong>", "</h3>")
    markup = re.sub(
        r'<(nav|figure|mark)\b.*?</\1>|<ol class="open-items".*?</ol>', "…", markup, flags=re.DOTALL
    )
    return [
        [
            " ".join(html.unescape(re.sub(r"<[^>]+>", "", part)).split())
            for part in re.split(r"</(?:p|li|h\d)>|<br>", chapter)
        ]
        for chapter in markup.split("<h1")
    ]


def slides_of(path):
    return [
        [
            " ".join(item.text.split())
            for shape in slide.shapes
            if shape.has_text_frame
            for item in shape.text_frame.paragraphs
        ]
        for slide in pptx.Presentation(path).slides
    ]


def faults(out):
    documents = {name: chapters_of(out / f"{name}.html") for name in PAGES}
    documents["deck"] = slides_of(out / "confidential/board-presentation.pptx")
    return list(faults_in(documents))


def faults_in(documents):
    everything = []
    for name, chapters in documents.items():
        paragraphs = [text for chapter in chapters for text in chapter]
        everything += paragraphs
        for kind, pattern in PATTERNS.items():
            yield from (f"{name}: {kind}: {text}" for text in paragraphs if re.search(pattern, text))
        # Two segments may have the same figures, so a sentence with a figure counts within its chapter only.
        sentences = Counter(
            (sentence, index if re.search(r"\d", sentence) else None)
            for index, chapter in enumerate(chapters)
            for text in chapter
            for sentence in re.split(r"(?<=[.?]) (?=[A-Z])", text)
            if len(sentence.split()) >= 8 and sentence.endswith(".")
        )
        yield from (
            f"{name}: a repeated sentence: {text}" for (text, _), count in sentences.items() if count > 1
        )
    for subject, pattern in STATEMENTS.items():
        values = {found[found.lastindex] for text in everything for found in re.finditer(pattern, text)}
        if len(values) > 1:
            yield f"two values for the {subject}: {sorted(values)}"
