"""What was released keeps working. tests/data/release-1 holds the interface, sample and templates of 70de2ab."""

import inspect
import json
import re
import shutil

import pytest
import typer
from support import ROOT, page_text

import reportgen
from reportgen.cli.commands import app
from reportgen.web.app import application
from reportgen.web.live import LiveEngagement
from reportgen.workflow.reviewing import figure_differences

RELEASE = ROOT / "tests" / "data" / "release-1"
BLOCKS = {
    "opinion": "identification scope opinion risk_factors adverse_deviation gross_opinion disclosures reinsurance "
    "iris method_changes other workpapers",
    "summary": "introduction estimates development",
}


def pinned(name):
    return json.loads((RELEASE / f"{name}.json").read_text("utf-8"))


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {
            found
            for key, item in value.items()
            for found in (f"{path}.{key}", *key_paths(item, f"{path}.{key}"))
        }
    return {found for item in value for found in key_paths(item, path)} if isinstance(value, list) else set()


def signature(name):
    parameters = inspect.signature(getattr(reportgen, name)).parameters.values()
    return [
        [item.name, item.kind.name, "function" if inspect.isfunction(item.default) else repr(item.default)]
        for item in parameters
    ]


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: [flag for parameter in command.params for flag in parameter.opts]
        for name, command in commands.items()
    }


def routes(live):
    mounted = application(live, "token", 0).app.routes[0].routes
    return [f"{method} {route.path}" for route in mounted for method in sorted(route.methods)]


@pytest.fixture
def blank_charts(monkeypatch):
    monkeypatch.setattr("reportgen.render.html.page.begin_svg", lambda *arguments: str)
    monkeypatch.setattr("reportgen.workflow.outputs.begin_svg", lambda *arguments: str)


@pytest.fixture(scope="module")
def analysis():
    return reportgen.analyze(RELEASE / "sample")


@pytest.mark.parametrize("name", pinned("interface")["functions"])
def test_a_function_keeps_its_arguments_and_any_new_one_is_optional(name):
    then, now = pinned("interface")["functions"][name], signature(name)
    positional = [item for item in then if item[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional and all(item in now for item in then)
    assert all(item[2] != repr(inspect.Parameter.empty) for item in now if item not in then)


def test_flags_and_routes_remain():
    then, now = pinned("interface"), flags()
    assert {name: set(own) - set(now[name]) for name, own in then["flags"].items()} == {
        name: set() for name in then["flags"]
    }
    assert set(then["routes"]) <= set(routes(LiveEngagement(RELEASE / "sample")))


def test_the_sample_keeps_every_figure_and_key(analysis):
    then, now = pinned("results"), reportgen.results(analysis)
    assert list(figure_differences(then, now)) == []
    assert key_paths(then) - key_paths(now) == set()
    assert set(pinned("interface")["check"]) - key_paths(reportgen.check(analysis.engagement)) == set()
    assert set(pinned("interface")["exhibits"]) - set(reportgen.exhibits(analysis)) == set()


def with_templates(folder, *patterns):
    shutil.copytree(RELEASE / "sample", folder, dirs_exist_ok=True)
    for pattern in patterns:
        for path in (RELEASE / "templates").glob(pattern):
            own = folder / path.relative_to(RELEASE)
            own.parent.mkdir(parents=True, exist_ok=True)
            own.write_text(path.read_text("utf-8"), "utf-8")
    return folder


@pytest.mark.parametrize(
    "patterns",
    [["**/*.j2"], ["*.j2"], ["report/*", "deck/*", "methods/*"], ["parts/*"]],
    ids=["all", "documents", "chapters", "parts"],
)
def test_copies_of_the_released_templates_build_as_final(tmp_path, blank_charts, patterns):
    reportgen.build(with_templates(tmp_path, *patterns), only=["html", "pptx"], final=True)
    report = page_text(tmp_path / "out/confidential/actuarial-report.html")
    assert "$148.8 million" in report and "DRAFT" not in report
    assert "148,804,343" in page_text(tmp_path / "out/confidential/opinion-summary.html")
    assert "11,840,000" in page_text(tmp_path / "out/public/statement-of-opinion.html")


def test_each_released_template_can_still_be_replaced():
    then, now = (
        {path.relative_to(root) for path in root.rglob("*.j2")}
        for root in (RELEASE / "templates", ROOT / "templates")
    )
    assert then - now == set()


@pytest.mark.parametrize("method", pinned("interface")["methods"])
def test_a_released_method_template_still_renders(tmp_path, blank_charts, method):
    shutil.copytree(ROOT / "assets" / "examples" / method, tmp_path, dirs_exist_ok=True)
    shutil.copytree(RELEASE / "templates" / "methods", tmp_path / "templates" / "methods")
    reportgen.memo(method, tmp_path / "input.yaml", tmp_path / "out", only=["html"])
    assert "Limits" in page_text(tmp_path / "out" / f"{method}.html")


def test_each_documented_block_can_be_extended(tmp_path):
    (with_templates(tmp_path) / "templates").mkdir()
    for name, blocks in BLOCKS.items():
        extended = (
            f"{{% block {block} %}}{{{{ super() }}}}<p>Own {block}.</p>{{% endblock %}}"
            for block in blocks.split()
        )
        text = f'{{% extends "default/{name}.html.j2" %}}' + "".join(extended)
        (tmp_path / "templates" / f"{name}.html.j2").write_text(text, "utf-8")
    file = tmp_path / "engagement.yaml"
    differing = 'gross: {opinion: redundant, low: "170,000,000", high: "181,000,000", reason: Judged.}'
    file.write_text(
        file.read_text("utf-8").replace("gross: {opinion: reasonable, range: indicated}", differing)
    )
    built = reportgen.build(tmp_path, only=["opinion", "summary", "html"], final=True)
    for blocks, path in zip(BLOCKS.values(), built.files, strict=False):
        assert sorted(re.findall(r"Own (\w+)\.", page_text(path))) == sorted(blocks.split())
