"""The picture of the page, from a copy of the sample: python scripts/make_page_image.py"""

from __future__ import annotations

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parent.parent


def picture(address: str) -> bytes:
    with sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=[
                "--disable-background-networking",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        )
        page = browser.new_page(viewport={"width": 1280, "height": 884})
        page.goto(f"{address}#/segment/ppauto/net/loss/paid")
        page.get_by_label("Exclude 2004 at 36 months").click()
        page.get_by_label("Reason: Exclude 2004").fill("It is well above the years on either side.")
        page.get_by_role("heading", name="Your judgments").click()
        page.get_by_text("2 unsaved changes").wait_for()
        page.wait_for_timeout(4000)
        page.locator(".panel").evaluate("panel => panel.scrollTo(0, 0)")
        return page.screenshot()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(ROOT / "assets" / "sample", scratch, dirs_exist_ok=True)
        command = [sys.executable, "-m", "reportgen", "serve", scratch]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                image = Image.open(io.BytesIO(picture(server.stdout.readline().strip())))
            finally:
                server.terminate()
    image.save(ROOT / "docs" / "images" / "page.png", optimize=True)
