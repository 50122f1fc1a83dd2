"""Remake demo.png from the demo's report."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

DOCS = Path(__file__).resolve().parent
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
    page = browser.new_page(viewport={"width": 1180, "height": 820}, offline=True)
    page.goto((DOCS.parent / "results/demo/report.html").as_uri() + "#well_section")
    page.wait_for_selector("#well_section .heatmaplayer image")
    page.screenshot(path=DOCS / "demo.png")
