"""Remakes console.png. It needs Chromium, and the font DejaVu Sans Mono.

usage: python -m docs.picture
"""

import asyncio
import re
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.goosesim.export.report.conftest import QUIET
from tests.support.console import console

HAND = "ATSLD0/GAPC1.Hand.stVal"
TRIAL = (
    *(("step 4s", 4), (f"set {HAND} PUSH", 4), ("step 10s", 14), (f"set {HAND} PULL", 14)),
    *(("step 11s", 25), ("silence V7", 25), ("step 3s", 28)),
)


async def trial() -> str:
    async with console("aeromovel/power_train", size=(132, 39)) as user:
        for line, seconds in TRIAL:
            user.enter(line)
            await user.sees(f" {seconds}.000 s")
        user.enter("step 1700ms")
        await user.sees("29.700 s", "disabled")
        user.press("home", "right", "down", "right", *["down"] * 12)
        await user.sees("GMPLD0/GAPC1.Mode.stVal = ")
        return user.app.export_screenshot(title="goosesim console aeromovel/power_train")


def render(svg: str, target: Path) -> None:
    offline = re.sub(r"@font-face \{.*?\}", "", svg, flags=re.DOTALL)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1340, "height": 840})
        page.set_content(offline.replace("Fira Code", "DejaVu Sans Mono"))
        page.locator("svg").screenshot(path=target, omit_background=True)


if __name__ == "__main__":
    render(asyncio.run(trial()), Path(__file__).with_name("console.png"))
