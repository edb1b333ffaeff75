"""The manual's commands run, its links lead somewhere, and its generated pages are current."""

import re
import runpy
import shlex
import shutil

from support import DEMO, ROOT, command, page_text

import reportgen

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def test_the_year_end_walk_through(tmp_path):
    for line in "".join(blocks("year-end.md", "sh")).splitlines():
        program, *arguments = shlex.split(line)
        if program == "cp":
            for source in arguments[:-1]:
                shutil.copy(ROOT / source, tmp_path / arguments[-1])
        else:
            done = command(*arguments, cwd=tmp_path)
            assert done.returncode == 0, (line, done.stdout, done.stderr)
    opinion = page_text(tmp_path / "client-2006/out/public/statement-of-opinion.html")
    assert "125,000,000" in opinion and "DRAFT" not in opinion
    assert "Actual against expected" in page_text(
        tmp_path / "client-2007/out/confidential/actuarial-report.html"
    )


def test_the_python_example(tmp_path, monkeypatch):
    shutil.copytree(DEMO, tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    exec(blocks("python.md", "python")[0], names := {})
    assert list(names["frame"].index)[-1] == "2007"
    assert names["built"].files[0].name == "opinion-summary.html"


def test_the_public_names_are_those_listed():
    listed = re.findall(
        r"^\| `(\w+)(?:\(|` \| Raised)", (ROOT / "docs/python.md").read_text("utf-8"), re.MULTILINE
    )
    assert sorted(listed) == reportgen.__all__
    assert all(callable(getattr(reportgen, name)) for name in listed)


def test_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "scripts/make_reference.py"))["generated"]().items():
        assert (ROOT / path).read_text("utf-8") == text, "Run scripts/make_reference.py"


def test_every_link_has_its_target():
    broken = []
    for page in PAGES:
        for path, heading in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            titles = (
                re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                if heading and target.exists()
                else []
            )
            anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
            if not target.exists() or (heading and heading not in anchors):
                broken.append(f"{page.name}: {path}#{heading}")
    assert not broken


def test_each_methods_page_gives_a_formula_and_its_modules():
    for method in reportgen.list_methods():
        section = (ROOT / f"docs/methods/{method['name']}.md").read_text("utf-8").split("## Formula")[1]
        paths = re.findall(r"`(reportgen/[\w/.]+)`", section)
        assert "```text" in section and paths
        assert all((ROOT / path).exists() for path in paths), paths
