"""The page in headless Chromium, which opens only the server that the test starts."""

import shutil

import pytest
from support import engagement_with, long_csv

import reportgen

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")
expect = playwright.expect
expect.set_options(timeout=30_000)
OFFLINE = [
    "--disable-background-networking",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture
def page(tmp_path, serving):
    losses = long_csv(
        paid=[[100, 200, 220], [100, 150], [100]], reported=[[200, 220, 220], [180, 190], [170]]
    )
    engagement_with(tmp_path, losses, company={"name": "First <b>Name</b>"})
    with serving(tmp_path) as address, playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(address)
        yield page
        assert not errors


def enter(page, label, text):
    page.get_by_label(label).fill(text)
    page.keyboard.press("Enter")


def save(page):
    page.get_by_role("button", name="Review and save").click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("status")).to_have_text("Saved to engagement.yaml.")


def test_selecting_previewing_and_saving(page, tmp_path):
    before = (tmp_path / "engagement.yaml").read_bytes()
    factor, status = page.get_by_label("Factor at 12 months"), page.get_by_role("status")
    expect(factor).to_have_attribute("placeholder", "1.750")
    page.get_by_label("2002 at 12 months").click()
    expect(factor).to_have_attribute("placeholder", "2.000")
    page.get_by_label("2002 at 12 months", exact=True).click()
    expect(status).to_have_text("No unsaved changes")
    page.get_by_role("button", name="Simple average", exact=True).click()
    enter(page, "Factor at 12 months", "two")
    expect(page.locator(".refusal")).to_contain_text("expected a number")
    enter(page, "Factor at 12 months", "3")
    enter(page, "Tail factor", "1.5")
    expect(status).to_have_text("3 unsaved changes")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_label("Tail factor")).to_have_value("")
    enter(page, "Reason: Select 3.000", "Slower: see #4")
    page.get_by_role("link", name="Weights").click()
    enter(page, "Paid chain ladder weight for 2003", "5")
    enter(page, "Origins", "all")
    expect(status).to_have_text("5 unsaved changes")
    shown = page.locator("[data-key=unpaid] .value").inner_text()
    assert (tmp_path / "engagement.yaml").read_bytes() == before

    save(page)
    estimate = reportgen.analyze(tmp_path).estimates[0]
    chosen = estimate.settings
    assert shown == f"{estimate.total_unpaid:,.0f}"
    assert (chosen.paid.average, chosen.paid.tail, chosen.paid.exclude) == ("simple", None, [])
    assert (chosen.paid.picks[12].factor, chosen.paid.picks[12].reason) == (3, "Slower: see #4")
    assert (chosen.weights[0].origins, chosen.weights[0].methods["paid_chain_ladder"]) == (["all"], 5)


def test_the_page_follows_the_files(page, tmp_path):
    path, data = tmp_path / "engagement.yaml", tmp_path / "data.csv"
    expect(page.locator("#side")).to_contain_text("First <b>Name</b>")
    data.write_text(data.read_text().replace(",150,", ",160,"))
    expect(page.get_by_label("2002 at 12 months")).to_have_text("1.600")
    enter(page, "Tail factor", "1.5")
    page.get_by_role("link", name="Statement of opinion").click()
    document, notices = page.frame_locator("#document").locator("main"), page.locator("#notices")
    expect(document).to_contain_text("First")

    text = path.read_text()
    path.write_text(text + "sead: 1\n")
    expect(notices).to_contain_text(f"engagement.yaml, line {len(text.splitlines()) + 1}")
    expect(document).to_contain_text("First")
    path.write_text(text.replace("First", "Second"))
    expect(document).to_contain_text("Second")
    expect(page.get_by_role("button", name="Review and save")).to_be_disabled()
    page.get_by_role("button", name="Keep my changes").click()
    save(page)
    assert "Second" in path.read_text() and "tail: 1.5" in path.read_text()
