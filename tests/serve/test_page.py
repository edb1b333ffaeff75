"""The page as an actuary uses it, in headless Chromium."""

import json
import re
import shutil
import zipfile

import pytest
from support import ROOT, engagement_with, long_csv

import reportgen

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
Axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe-core is not installed").Axe

TRIANGLES = {"paid": [[100, 200, 220], [100, 150], [100]], "reported": [[200, 220, 220], [180, 190], [170]]}
LOSSES = long_csv(**TRIANGLES, premium=[400, 400, 400])
PAID = "segment/All/net/loss/paid"


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def visit(page, name):
    page.get_by_role("link", name=name).first.click()


def paste(page, label, text):
    script = """(box, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }"""
    page.get_by_label(label, exact=True).evaluate(script, text)


def says(page, text):
    expect(page.get_by_role("status")).to_have_text(text)


def save(page):
    press(page, "Review and save")
    press(page, "Save")
    says(page, "Saved to engagement.yaml.")


def selections(folder, segment="All"):
    return reportgen.load(folder).settings.segment(segment).net


def is_accessible(page):
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map((element) => element.id)")
    assert sorted(ids) == sorted(set(ids))
    found = Axe().run(page, options={"resultTypes": ["violations"], "iframes": False}).response["violations"]
    assert [(rule["id"], [node["html"][:120] for node in rule["nodes"][:3]]) for rule in found] == []


def test_selecting_factors(opened, tmp_path):
    paid = {"latest": 2, "reason": "Recent years only."}
    engagement_with(
        tmp_path, LOSSES, company={"name": "A <b>Name</b>"}, segments={"All": {"net": {"paid": paid}}}
    )
    before, page = (tmp_path / "engagement.yaml").read_bytes(), opened(tmp_path, PAID)
    factor, notices = page.get_by_label("Factor at 12 months"), page.locator("#notices")
    expect(page.get_by_role("banner")).to_contain_text("A <b>Name</b>")
    expect(factor).to_have_attribute("placeholder", "1.750")
    page.get_by_label("Exclude 2001 at 12 months").focus()
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(factor).to_have_attribute("placeholder", "2.000")
    page.keyboard.press("Enter")
    says(page, "No unsaved changes")

    press(page, "Simple average")
    expect(notices).to_contain_text("Does its reason still hold?")
    press(page, "Write a new one")
    expect(page.get_by_label("Reason: Simple average")).to_be_focused()
    page.keyboard.type("No year dominates")

    factor.fill("2..1")
    press(page, "Review and save")
    says(page, "Not saved: correct the mistake first.")
    expect(factor).to_be_focused()
    expect(notices).to_contain_text("Expected a number")
    is_accessible(page)
    enter(page, "Factor at 12 months", "3")
    enter(page, "Factor at 24 months", "1.2")
    enter(page, "Tail factor", "1.5")
    page.keyboard.press("Control+z")
    expect(page.get_by_label("Tail factor")).to_have_value("")
    page.keyboard.type("9")
    page.keyboard.press("Control+z")
    expect(page.get_by_label("Tail factor")).to_have_value("")
    expect(page.get_by_label("Factor at 24 months")).to_have_value("1.200")

    enter(page, "Reason: Select 1.200 at 24 months", "Slower: see #4")
    page.get_by_label("Remove: Select 3.000").dblclick(delay=150)
    expect(factor).to_have_attribute("placeholder", "1.750")
    expect(page.get_by_label("Remove: Select")).to_have_count(1)
    shown = page.locator("[data-key=unpaid] .value").inner_text()
    assert (tmp_path / "engagement.yaml").read_bytes() == before
    page.keyboard.press("Control+s")
    page.get_by_role("button", name="Save", exact=True).dblclick(delay=300)
    says(page, "Saved to engagement.yaml.")
    chosen = selections(tmp_path).paid
    assert shown == f"{reportgen.analyze(tmp_path).estimates[0].total_unpaid:,.0f}"
    assert (chosen.average, chosen.latest, chosen.reason) == ("simple", None, "No year dominates")
    assert (chosen.tail, chosen.exclude) == (None, [])
    assert {age: (pick.factor, pick.reason) for age, pick in chosen.picks.items()} == {
        24: (1.2, "Slower: see #4")
    }


def test_weights_expected_losses_and_overrides_on_both_bases(opened, tmp_path):
    heading, *rows = LOSSES.splitlines()
    engagement_with(
        tmp_path,
        "\n".join([f"basis,{heading}", *(f"{basis},{row}" for basis in ("net", "gross") for row in rows)]),
    )
    page, weight = opened(tmp_path, "segment/All/net/loss/weights"), "Paid chain ladder weight for 2003"
    page.get_by_label("Change gross too").check()
    enter(page, weight, "100%")
    expect(page.get_by_label("Reason: Paid chain ladder 100%")).to_be_visible()
    enter(page, weight, "0")
    expect(page.locator("#notices")).to_contain_text("At least one method needs a weight above zero")
    enter(page, weight, "60")
    enter(page, "Reported chain ladder weight for 2003", "40")
    expect(page.get_by_label(weight)).to_have_value("60%")
    enter(page, "Reported chain ladder weight for 2002", "100")
    expect(page.get_by_label("Origins")).to_have_count(2)
    page.get_by_label("Origins").last.fill("2002-2003")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Origins")).to_have_count(1)
    is_accessible(page)

    visit(page, "Expected losses")
    paste(page, "Expected ratio for 2001", "2003\t0.7\r\n2002\t65%\r\n")
    expect(page.get_by_role("row", name="2003")).to_contain_text("280")
    visit(page, "Ultimates")
    enter(page, "Ultimate for 2001", "999")
    enter(page, "IBNR for 2001", "30")
    expect(page.get_by_label("Ultimate for 2001")).to_have_attribute("placeholder", "250")
    save(page)
    segment = reportgen.load(tmp_path).settings.segments["All"]
    for chosen in (segment.net, segment.gross):
        assert [(entry.origins, entry.methods) for entry in chosen.weights] == [
            (["2002-2003"], {"reported_chain_ladder": 1})
        ]
        assert chosen.expected.by_origin == {"2003": 0.7, "2002": 0.65}
    assert (segment.net.overrides["2001"].ibnr, segment.gross.overrides) == (30, {})


def test_edits_from_two_tabs_and_an_editor_are_all_kept(opened, tabs, tmp_path):
    path = engagement_with(tmp_path, LOSSES) / "engagement.yaml"
    first = opened(tmp_path, PAID)
    enter(first, "Factor at 12 months", "2.5")
    enter(first, "Tail factor", "1.5")
    second = tabs(first.url)
    enter(second, "Factor at 24 months", "1.3")
    enter(second, "Tail factor", "1.4")
    save(second)
    expect(first.get_by_label("Factor at 24 months")).to_have_value("1.300")
    expect(first.locator(".conflict")).to_have_count(1)

    text = path.read_text()
    path.write_text(text + "seed: [\n")
    expect(first.locator("#notices")).to_contain_text("engagement.yaml, line")
    path.write_text(text + "sead: 1\ncompany: {name: Edited}\n")
    press(first, "Remove it")
    press(first, "Use mine")
    save(first)
    chosen = selections(tmp_path).paid
    assert (chosen.picks[12].factor, chosen.picks[24].factor, chosen.tail.factor) == (2.5, 1.3, 1.5)
    assert "Edited" in path.read_text()


def test_edits_outlast_a_reload_and_a_restart(serving, tabs, tmp_path):
    engagement_with(tmp_path, LOSSES)
    reason = "Reason: Tail of 1.500"
    with serving(tmp_path) as address:
        page = tabs(f"{address}#/{PAID}")
        enter(page, "Tail factor", "1.5")
        page.get_by_label(reason).fill("Half a sen")
        page.reload()
        expect(page.get_by_label(reason)).to_have_value("Half a sen")
        page.get_by_label(reason).focus()
    expect(page.locator("#notices")).to_contain_text("reportgen has stopped")
    expect(page.get_by_label(reason)).to_be_focused()
    with serving(tmp_path) as address:
        enter(page, "New address", address)
        says(page, "2 unsaved changes")
        page.close()
    with serving(tmp_path) as address:
        page = tabs(f"{address}#/{PAID}")
        expect(page.get_by_label(reason)).to_have_value("Half a sen")
        save(page)
    assert selections(tmp_path).paid.tail.reason == "Half a sen"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data.csv", "engagement.yaml"]


def test_from_an_upload_through_the_to_do_list_to_a_draft(opened, tmp_path):
    heading, *rows = LOSSES.splitlines()
    (tmp_path / "two.csv").write_text(
        "\n".join([f"company,{heading}", *(f"{name},{row}" for name in ("East", "West") for row in rows)])
    )
    folder = tmp_path / "new" / "client"
    page = opened(folder)
    page.locator("input[multiple]").set_input_files(tmp_path / "two.csv")
    expect(page.locator(".tag")).to_contain_text(["Company", "Origin", "Age", "Paid"])
    expect(page.get_by_role("button", name="Start the engagement")).to_be_disabled()
    expect(page.locator(".actions").get_by_text("holds 2 companies")).to_be_in_viewport()
    page.get_by_text("More on how to read this file").click()
    is_accessible(page)
    page.locator(".refusal").get_by_label("Company").select_option(label="West")
    press(page, "Start the engagement")
    expect(page.get_by_role("heading", name="All segments")).to_be_visible()
    before = (folder / "engagement.yaml").read_text()

    visit(page, "To do")
    page.get_by_label("Units", exact=True).select_option(label="Thousands")
    enter(page, "State of domicile", "Ohio")
    expect(page.locator(".done")).to_have_count(2)
    visit(page, "Drafts")
    page.frame_locator("#document").locator("mark[data-setting='actuary.name']").first.click()
    expect(page.get_by_label("Name", exact=True)).to_be_focused()
    page.keyboard.type("[Placeholder Actuary]")
    visit(page, "Comments")
    page.get_by_label("Risk factors").fill("First, **size**.\n\nSecond: age.")
    expect(page.locator(".preview strong")).to_have_text("size")
    visit(page, "Statement")
    page.get_by_text("Pools and associations, by pool").click()
    paste(
        page,
        "Pools and associations, by pool: Name, row 1",
        "Amount\tName\n1,200\tAuto plan\n$300\tWind pool\n",
    )
    for year, surplus in (("2002", "90"), ("2001", "80")):
        page.get_by_label("History: Year of a new row").fill(year)
        for key in ("Tab", *surplus, "Tab", "7", "Enter"):
            page.keyboard.press(key)
    is_accessible(page)
    save(page)

    settings, after = reportgen.load(folder).settings, (folder / "engagement.yaml").read_text()
    assert (settings.defaults, settings.data[0].company, settings.data[0].units) == (2, "West", "thousands")
    assert (settings.company.domicile, settings.actuary.name) == ("Ohio", "[Placeholder Actuary]")
    assert (
        settings.comments.risk_factors == "First, **size**.\n\nSecond: age."
        and "\n    Second: age.\n" in after
    )
    assert [(row.name, row.amount) for row in settings.statement.pools_associations_detail] == [
        ("Auto plan", 1200),
        ("Wind pool", 300),
    ]
    history = settings.statement.history
    assert {year: (past.surplus, past.reserves) for year, past in history.items()} == {
        2002: (90, 7),
        2001: (80, 7),
    }
    assert after.count("#") == before.count("#")


def test_a_tail_and_its_reason_are_one_item_to_do(opened, tmp_path):
    page = opened(engagement_with(tmp_path, long_csv(paid=[[100, 200], [100]])), "todo")
    tail = page.get_by_role("listitem").filter(has_text="Tail for paid losses")
    tail.get_by_label("Factor").fill("1.05")
    page.keyboard.press("Tab")
    expect(tail.locator(".needed")).to_have_count(1)
    expect(page.get_by_text("Reason for a selection")).to_have_count(0)
    expect(page.locator(".done")).to_have_count(0)
    page.keyboard.type("Still paying\n")
    page.keyboard.press("Tab")
    expect(tail).to_have_class("done")


def test_rolling_last_period_forward(opened, tmp_path):
    earlier = long_csv(paid=[[100, 200], [100]], reported=[[200, 220], [180]], premium=[400, 400])
    last = engagement_with(tmp_path / "last", earlier, segments={"All": {"net": {"paid": {"tail": 1.25}}}})
    (tmp_path / "next.csv").write_text(LOSSES)
    page = opened(tmp_path / "next")
    page.locator("input[webkitdirectory]").set_input_files(last)
    page.locator("input[multiple]").set_input_files(tmp_path / "next.csv")
    press(page, "Roll forward")
    expect(page.locator("#notices")).to_contain_text("Rolled forward from 2002-12-31 to 2003-12-31.")
    assert selections(tmp_path / "next").paid.tail.factor == 1.25
    assert not list((tmp_path / "next").glob(".*"))
    page.goto(page.url.replace("todo", PAID))
    expect(page.get_by_role("row", name="Last report's selection")).to_contain_text("2.000")


def test_a_line_of_several_parts_with_a_treaty(opened, tmp_path):
    shutil.copytree(ROOT / "tests" / "data" / "practice" / "components", tmp_path, dirs_exist_ok=True)
    page = opened(tmp_path, "segment/Auto/net/loss/paid")
    visit(page, "DCC")
    visit(page, "Ratio to paid")
    enter(page, "Tail factor", "1.1")
    visit(page, "All parts")
    expect(page.locator(".evidence")).to_contain_text("Defense and cost containment")
    expect(page.locator(".evidence")).to_contain_text("Less salvage")
    save(page)
    assert selections(tmp_path, "Auto").components["dcc"].ratio.tail.factor == 1.1

    ceding = engagement_with(tmp_path / "ceding", LOSSES, segments={"All": {"net": {"paid": {"latest": 2}}}})
    page = opened(ceding, "segment/All/net/loss/treaties")
    enter(page, "Treaties: Quota share, row 1", "25")
    press(page, "Go to the data")
    page.get_by_label("Basis", exact=True).select_option(label="Gross")
    press(page, "Move them to gross")
    page.goto(page.url.replace("#/data", "#/segment/All/gross/loss/treaties"))
    expect(page.locator(".evidence").get_by_role("row", name="2001")).to_contain_text("55")
    save(page)
    segment = reportgen.load(ceding).settings.segments["All"]
    assert (segment.treaties[0].quota_share, segment.gross.paid.latest) == (0.25, 2)
    assert not segment.net.model_fields_set

    visit(page, "Claims apart")
    for name, text in (("Claim", "A1"), ("Ultimate", "50"), ("Origin", "2002")):
        enter(page, f"Separate claims: {name}, row 1", text)
    expect(page.locator("#notices")).to_contain_text("go together")
    press(page, "Go there")
    expect(page.locator(":focus")).to_have_attribute("data-path", re.compile('"history",0'))


def test_building_cancelling_and_downloading(opened, tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_WORKERS", "1")
    page = opened(engagement_with(tmp_path, long_csv(paid=[[100, 200], [100]])), "package")
    expect(page.get_by_text("The final package waits on")).to_be_visible()
    expect(page.get_by_role("button", name="Build the final package")).to_be_disabled()
    press(page, "Build a draft")
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    assert not (tmp_path / "out" / "manifest.json").exists()
    press(page, "Build a draft")
    expect(page.get_by_text("The draft package is built.")).to_be_visible(timeout=300_000)

    def downloaded(name):
        with page.expect_download() as download:
            visit(page, name)
        return download.value.path()

    assert (
        downloaded("Statement of opinion, Word").read_bytes()
        == (tmp_path / "out/public/statement-of-opinion.docx").read_bytes()
    )
    built = set(json.loads((tmp_path / "out" / "manifest.json").read_text())["outputs"])
    assert set(zipfile.ZipFile(downloaded("Download all public")).namelist()) == {
        path for path in built if path.startswith("public/")
    }
    assert set(zipfile.ZipFile(downloaded("Download everything")).namelist()) == {*built, "manifest.json"}
    is_accessible(page)
    (tmp_path / "data.csv").write_text(LOSSES)
    expect(page.get_by_text("has changed since these were built")).to_be_visible()
