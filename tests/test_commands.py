"""Exit statuses, streams, and what a build may and may not do to a folder."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT, SAMPLE, command, engagement_with, long_csv, refusal_of

import reportgen

CSV = long_csv(paid=[[100, 200], [110]])
QUICK = ["summary", "results", "html", "json"]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_exit_statuses_and_streams(tmp_path):
    missing = command("build", tmp_path)
    assert (missing.returncode, missing.stdout) == (1, "")
    assert "reportgen init" in missing.stderr
    assert command("memo", "reasonable-range", "--out", tmp_path).returncode == 2
    assert all(
        set(method) == {"name", "title", "source"}
        for method in json.loads(command("methods", "--json").stdout)
    )


def test_init_then_a_draft_then_a_refused_final(tmp_path):
    assert command("init", tmp_path, "--from", SAMPLE / "net.csv").returncode == 0
    draft = command("build", tmp_path, "--only", "results")
    assert "results.json" in draft.stdout
    assert "conclusions.net.opinion" in draft.stderr
    before = contents(tmp_path)
    final = command("build", tmp_path, "--final")
    assert final.returncode == 1
    assert "actuary.name" in final.stderr
    assert contents(tmp_path) == before


def test_estimate_loads_no_renderer():
    program = "import sys, reportgen; reportgen.estimate(sys.argv[1]); print({'matplotlib', 'weasyprint', 'scipy', 'pandas'} & set(sys.modules))"
    done = subprocess.run(
        [sys.executable, "-c", program, SAMPLE / "net.csv"], cwd=ROOT, capture_output=True, text=True
    )
    assert done.stdout.strip() == "set()"


def test_init_and_demo_never_overwrite(tmp_path):
    (tmp_path / "engagement.yaml").write_text("mine")
    assert "would be overwritten" in refusal_of(reportgen.init, tmp_path, SAMPLE / "net.csv")
    assert "would be overwritten" in refusal_of(reportgen.demo, tmp_path)
    assert contents(tmp_path) == {Path("engagement.yaml"): b"mine"}


def test_every_mistake_is_reported_at_once_with_its_line(tmp_path):
    (engagement_with(tmp_path, CSV) / "engagement.yaml").write_text(
        "format: 1\ndata: data.csv\ncompnay: {}\nstatement:\n  surplus: lots\n"
    )
    message = refusal_of(reportgen.load, tmp_path)
    assert "line 3: `compnay` is not a setting. Did you mean 'company'?" in message
    assert "line 5: `statement.surplus`" in message


@pytest.mark.parametrize("failure", [KeyboardInterrupt, PermissionError])
def test_an_interrupted_build_leaves_the_previous_output_whole(failure, tmp_path, monkeypatch):
    reportgen.build(engagement_with(tmp_path, CSV), only=QUICK)
    before, rename = contents(tmp_path / "out"), Path.replace

    def failing(source, target):
        if source.name.startswith("new-") and target.name == "manifest.json":
            raise failure
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises((KeyboardInterrupt, reportgen.ReportgenError)):
        reportgen.build(
            engagement_with(tmp_path, CSV, company={"name": "Changed"}), only=["opinion", *QUICK], cache=False
        )
    assert contents(tmp_path / "out") == before


def test_a_build_removes_only_its_own_files_and_keeps_edited_ones(tmp_path):
    out = tmp_path / "out" / "confidential"
    reportgen.build(engagement_with(tmp_path, CSV, methods={"reasonable-range": {}}), only=["memos", *QUICK])
    (out / "notes.txt").write_text("mine")
    (out / "opinion-summary.html").write_text("edited")
    built = reportgen.build(engagement_with(tmp_path, CSV), only=["summary", "html"])
    assert (out / "notes.txt").read_text() == "mine"
    assert (out / "opinion-summary.kept-1.html").read_text() == "edited"
    assert not (out / "memos" / "reasonable-range.html").exists()
    assert any("out of date: confidential/results.json" in warning for warning in built.warnings)


def test_without_pango_or_a_browser_everything_else_is_built(tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_BROWSER", "none")
    program = "import sys; sys.modules['weasyprint'] = None; from reportgen.cli import main; main()"
    arguments = ["build", engagement_with(tmp_path, CSV), "--only", "summary"]
    done = subprocess.run(
        [sys.executable, "-c", program, *arguments], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0
    assert "Pango is not installed, or cannot be loaded (import of weasyprint halted" in done.stderr
    assert "opinion-summary.html" in done.stdout
    assert not list(tmp_path.rglob("*.pdf"))


def test_frames_as_data_and_exhibits_for_a_notebook(tmp_path):
    frame = pd.DataFrame({"origin": [2001, 2001, 2002], "age": [12, 24, 12], "paid": [100, 300, 50]})
    analysis = reportgen.analyze(reportgen.load(engagement_with(tmp_path, CSV), data={"data.csv": frame}))
    selection = reportgen.exhibits(analysis)["segment1.net.selection"]
    assert selection.to_frame()["unpaid"].tolist() == [0, 100]
    assert "<table>" in selection._repr_html_()
