"""Remakes moving.gif from the standard block's report. It needs Chromium, and `pip install pillow`.

usage: python -m docs.moving
"""

import io
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import goosesim
from tests.goosesim.export.report.conftest import QUIET

# From, to and speed: the valves move, the vehicle is pushed east, and it is pulled back likewise.
SCENES = ((10, 17, 2), (17, 127, 20), (127, 137, 10), (137, 237, 20))
FRAMES_A_SECOND = 8
WIDTH = 880  # of the window
COLOURS = 40
# Arrows that fade would have to be stored anew in every frame.
STYLE = """
    section:not(#moving-picture), .enlarge { display: none }
    .frames g[opacity] { opacity: 0.4 }
"""
SHOW = """([seconds, speed]) => {
    const [player] = players;
    player.isPlaying = true;
    player.button.textContent = "Pause";
    player.speeds.value = speed;
    player.show(seconds * 1e9);
}"""


def frames(report: Path) -> Iterator[Image.Image]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": WIDTH, "height": 800})
        page.goto(report.as_uri())
        page.wait_for_selector("body[data-ready]", timeout=120_000)
        page.add_style_tag(content=STYLE)
        box = page.locator(".player").bounding_box()
        margins = {"x": -10, "y": -10, "width": 20, "height": 20}
        clip = {side: box[side] + margin for side, margin in margins.items()}
        for start, end, speed in SCENES:
            for step in range((end - start) * FRAMES_A_SECOND // speed):
                page.evaluate(SHOW, [start + step * speed / FRAMES_A_SECOND, speed])
                yield Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")


def save(pictures: list[Image.Image], target: Path) -> None:
    """With one palette for all, what does not move is stored once."""
    samples = pictures[::8]
    width, height = samples[0].size
    sheet = Image.new("RGB", (width, height * len(samples)))
    for row, sample in enumerate(samples):
        sheet.paste(sample, (0, row * height))
    palette = sheet.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
    first.save(target, save_all=True, append_images=rest, duration=1000 // FRAMES_A_SECOND, loop=0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "block.html")
        block = goosesim.load("aeromovel/standard_block")
        block.run(duration=f"{SCENES[-1][1]} s", report=report)
        save(list(frames(report)), Path(__file__).with_name("moving.gif"))
