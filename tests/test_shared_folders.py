"""Open and read-only files under Windows' rules, and what git and SharePoint do to an output folder."""

import io
import json
import os
import zipfile

import pytest
from support import command, engagement_with, long_csv, refusal_of, require_pdf
from windows import Windows

import reportgen
from reportgen.workflow import writing
from reportgen.workflow.digests import digest, matches
from reportgen.workflow.reviewing import rewritten_files, unlisted_files

CSV = long_csv(paid=[[100, 150, 165], [110, 170], [120]])
WORKBOOK, PDF = "confidential/exhibits.xlsx", "confidential/opinion-summary.pdf"
ONLY = ["workbook", "results", "opinion-exhibits"]


@pytest.fixture
def folder(tmp_path):
    reportgen.build(engagement_with(tmp_path, CSV), only=ONLY)
    return tmp_path


@pytest.fixture
def windows(monkeypatch):
    return Windows(monkeypatch)


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and ".cache" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def revise(folder):
    (folder / "data.csv").write_text(CSV.replace("165", "180"), encoding="utf-8")


def test_open_files_that_would_not_change_do_not_stop_a_build(folder, windows):
    windows.held = {folder / "out" / WORKBOOK, folder / "out" / "public/opinion-exhibits.csv"}
    with (folder / "engagement.yaml").open("a", encoding="utf-8") as file:
        file.write("# A remark.\n")
    assert not reportgen.build(folder, only=ONLY).warnings
    assert reportgen.verify(folder / "out", folder) == []
    assert not windows.pauses


def test_every_open_file_that_would_change_is_named_before_the_rest_is_rendered(folder, windows):
    out, steps = folder / "out", []
    before, windows.held = files_in(out), {out / WORKBOOK, out / "confidential/results.json"}
    revise(folder)
    said = refusal_of(reportgen.build, folder, progress=steps.append)
    assert all(f"{path}: This cannot be written" in said for path in windows.held)
    assert "Close it in Excel" in said
    assert {out / step.split()[1] for step in steps if step.startswith("Rendering")} == windows.held
    assert files_in(out) == before
    assert 1 < sum(windows.pauses) < 3


def test_an_open_pdf_is_named_without_laying_it_out(tmp_path, windows):
    require_pdf()
    reportgen.build(engagement_with(tmp_path, CSV), only=["summary", "pdf", "html"])
    windows.held, steps = {tmp_path / "out" / PDF}, []
    reportgen.build(tmp_path, only=["summary", "pdf", "html"])
    revise(tmp_path)
    assert "opinion-summary.pdf" in refusal_of(reportgen.build, tmp_path, progress=steps.append)
    assert not any("Laying out" in step for step in steps)


def test_a_file_opened_during_the_build_costs_no_rendering(tmp_path, windows):
    require_pdf()
    out = tmp_path / "out"
    reportgen.build(engagement_with(tmp_path, CSV), only=["summary", "pdf"])
    before, cached = files_in(out), set((out / "confidential/.cache").iterdir())
    revise(tmp_path)

    def open_it(step):
        if step.startswith("Laying out"):
            windows.held.add(out / PDF)

    assert "summary.pdf" in refusal_of(reportgen.build, tmp_path, only=["summary", "pdf"], progress=open_it)
    assert files_in(out) == before
    kept = set((out / "confidential/.cache").iterdir())
    windows.held.clear()
    reportgen.build(tmp_path, only=["summary", "pdf"])
    assert cached < kept == set((out / "confidential/.cache").iterdir())


def test_a_scanner_that_lets_go_is_waited_for(folder, windows):
    windows.held, windows.on_pause = {folder / "out" / WORKBOOK}, lambda: windows.held.clear()
    revise(folder)
    reportgen.build(folder, only=ONLY)
    assert len(windows.pauses) == 1
    assert reportgen.verify(folder / "out", folder) == []


@pytest.mark.parametrize("held", ["a", "b", "gone"])
def test_a_file_opened_after_the_probe_leaves_all_as_it_was(tmp_path, windows, monkeypatch, held):
    before = {"a": b"1", "b": b"2", "gone": b"3"}
    writing.replace_files(tmp_path, before)
    monkeypatch.setattr(writing, "require_free", lambda paths: windows.held.add(tmp_path / held))
    said = refusal_of(writing.replace_files, tmp_path, {"a": b"4", "new": b"5", "b": b"6"}, ["gone"])
    assert said.startswith(f"{tmp_path / held}: ")
    assert files_in(tmp_path) == before


def test_a_file_that_cannot_even_be_read_is_named(folder, windows):
    windows.held = windows.unreadable = {folder / "out" / WORKBOOK}
    assert "exhibits.xlsx: This cannot be written" in refusal_of(reportgen.build, folder, only=ONLY)
    assert reportgen.verify(folder / "out")[0].startswith(f"{WORKBOOK}: cannot be read")


def test_a_read_only_output_is_named_and_blocks_nothing_once_cleared(folder, windows):
    (folder / "out" / WORKBOOK).chmod(0o444)
    reportgen.build(folder, only=ONLY)
    revise(folder)
    assert "exhibits.xlsx: This file is read-only" in refusal_of(reportgen.build, folder, only=ONLY)
    assert not (folder / "out" / writing.STAGING).exists()
    (folder / "out" / WORKBOOK).chmod(0o644)
    reportgen.build(folder, only=ONLY)
    assert reportgen.verify(folder / "out", folder) == []


def test_a_staging_folder_left_with_a_read_only_copy_is_cleared(folder, windows):
    (staging := folder / "out" / writing.STAGING).mkdir()
    (staging / "old-0").write_bytes(b"left")
    (staging / "old-0").chmod(0o444)
    reportgen.build(folder, only=ONLY)
    assert not staging.exists()


@pytest.mark.parametrize(("built", "checked_out"), [(b"\n", b"\r\n"), (b"\r\n", b"\n")])
def test_a_checkout_may_change_the_line_endings(tmp_path, built, checked_out):
    def end_lines(ending):
        for path in tmp_path.rglob("*.*"):
            if path.suffix in (".yaml", ".csv", ".json", ".html"):
                path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", ending))

    engagement_with(tmp_path, CSV)
    end_lines(built)
    reportgen.build(tmp_path, only=["summary", "results", "opinion-exhibits", "html", "json", "csv"])
    end_lines(checked_out)
    assert reportgen.verify(tmp_path / "out", tmp_path) == []
    # Nothing is kept as the user's own, and nothing is out of date.
    assert not reportgen.build(tmp_path, only=["results"]).warnings
    revise(tmp_path)
    assert "data.csv: this input differs" in reportgen.verify(tmp_path / "out", tmp_path)[0]


@pytest.mark.parametrize("content", [b"%PDF-1.7\nstream\n", b"PK\x03\x04\0\n"])
def test_changed_line_endings_are_damage_to_a_binary_file(content):
    assert not matches(content.replace(b"\n", b"\r\n"), digest(content))


def test_only_files_that_someone_saved_are_unlisted(folder):
    for name in ("confidential/~$exhibits.xlsx", "desktop.ini", "public/Thumbs.db", "public/signed.pdf"):
        (folder / "out" / name).write_bytes(b"x")
    assert unlisted_files(folder / "out") == ["public/signed.pdf"]


def store_in_sharepoint(path, edit=lambda name, content: content):
    """A library adds its columns as custom XML and properties, lists them, and zips the file afresh."""
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    for name, content in parts.items():
        if name.endswith(("workbook.xml.rels", "document.xml.rels", "presentation.xml.rels", "/.rels")):
            target = b"docProps/custom.xml" if name == "_rels/.rels" else b"../customXml/item9.xml"
            link = b'\r\n<Relationship Id="rId900" Type="custom" Target="%s"/></Relationships>' % target
            parts[name] = content.replace(b"</Relationships>", link)
    entry = b'<Override PartName="/docProps/custom.xml" ContentType="application/xml"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", entry)
    parts |= dict.fromkeys(["customXml/item9.xml", "docProps/custom.xml", "[trash]/0000.dat"], b"<library/>")
    with zipfile.ZipFile(path, "w") as package:
        for name in sorted(parts, reverse=True):
            package.writestr(name, edit(name, parts[name]))


def test_metadata_that_sharepoint_rewrote_is_told_from_an_edit(folder, windows):
    out, only = folder / "out", ["summary", "workbook", "docx", "xlsx"]
    office = [WORKBOOK, "confidential/opinion-summary.docx"]
    reportgen.build(folder, only=only)
    for path in office:
        store_in_sharepoint(out / path)
    assert rewritten_files(out) == office
    done = command("verify", out)
    assert done.returncode == 0
    assert f"{WORKBOOK}: only its metadata has changed, as when SharePoint" in done.stderr
    windows.held = {out / WORKBOOK}
    assert not reportgen.build(folder, only=only).warnings
    windows.held.clear()
    store_in_sharepoint(out / WORKBOOK, lambda name, content: content.replace(b"<v>165</v>", b"<v>166</v>"))
    assert reportgen.verify(out) == [f"{WORKBOOK}: changed since it was built."]
    assert "exhibits.kept-1.xlsx" in reportgen.build(folder, only=only).warnings[0]


def test_a_manifest_without_office_contents_vouches_for_no_rewritten_file(folder):
    manifest = json.loads((folder / "out/manifest.json").read_bytes())
    del manifest["office_contents"]
    (folder / "out/manifest.json").write_text(json.dumps(manifest), encoding="utf-8")
    store_in_sharepoint(folder / "out" / WORKBOOK)
    assert reportgen.verify(folder / "out") == [f"{WORKBOOK}: changed since it was built."]


def test_batch_names_no_folder_after_a_device(tmp_path):
    from reportgen.workflow.insurers import split_by_insurer

    head, *rows = CSV.splitlines()
    names = ["CON", "Nul.", "com1", "LPT²", "Con Insurer", "Conn"]
    lines = [f"company,{head}", *(f"{name},{row}" for name in names for row in rows)]
    (source := tmp_path / "all.csv").write_text("\n".join(lines), encoding="utf-8")
    expected = ["con--insurer", "nul--insurer", "com1--insurer", "lpt²--insurer", "con-insurer", "conn"]
    assert list(split_by_insurer(source, tmp_path)) == expected
    if os.name != "nt":
        engagement_with(tmp_path / "con", CSV)
        assert "con" in split_by_insurer(source, tmp_path)
