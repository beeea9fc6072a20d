"""The moving picture in a browser. `open_page` fails a test whose page logs or fetches anything."""

import shutil
from pathlib import Path

import pytest

import goosesim
from tests.support import DATA, TRIP, extend, write

RED, WHITE = "rgb(255, 0, 0)", "rgb(255, 255, 255)"
BOUND = """
    description: A lamp that shows the trip.
    faults: [{kind: drop, at: 2.5 s, count: 3}]
    ieds:
      - name: PROT
        ldevices: [{inst: LD0, nodes: [{name: MMXU1, data: {x: {type: FLOAT32, unit: Hz}}}]}]
    timeline: [{at: 2 s, set: {PROTLD0/MMXU1.x: 49.9}}]
    report:
      drawings:
        - file: bay.svg
          bind:
            - {element: Lamp, when: PROTLD0/PTRC1.Tr.general, fill: red, x: 10}
            - {element: Reading, text: "f =", value: PROTLD0/MMXU1.x}
"""


def go_to(page, seconds):
    page.evaluate("time => players[0].goTo(time * 1e9)", seconds)


def fill_of(shape):
    return shape.evaluate("node => getComputedStyle(node).fill")


@pytest.mark.parametrize("editor", ["inkscape", "drawio"])
def test_a_drawing_follows_the_run(open_page, editor):
    shutil.copy(DATA / "drawings" / f"{editor}.svg", "bay.svg")
    goosesim.load(extend(TRIP, BOUND)).run(report="page.html")
    page = open_page("page.html")
    lamp, line = page.locator(".stage circle, .stage ellipse"), page.locator(".stage g path").first
    assert page.inner_text("header .description") == "A lamp that shows the trip."

    go_to(page, 1)
    left = lamp.bounding_box()["x"]
    assert fill_of(lamp) == WHITE
    assert page.locator(".stage").get_by_text("f = 0 Hz").is_visible()
    assert not page.get_by_text("Text is not SVG").is_visible()

    page.click("#verdicts tr[data-at]")
    assert page.inner_text(".controls output") == "2.510 s"
    assert (fill_of(lamp), fill_of(line)) == (RED, "none")
    assert lamp.bounding_box()["x"] > left + 10
    assert page.locator(".stage").get_by_text("f = 49.9 Hz").is_visible()
    assert page.locator(".frames .lost .cross").count() > 0
    go_to(page, 2.516)
    assert page.locator(".frames .taken .frame").count() == 1
    # Its way starts at the sender's box, however large an editor made the label on that.
    way, sender = page.locator(".frames .taken .way").last, page.locator(".stage rect").first
    way, sender = way.bounding_box(), sender.bounding_box()
    assert way["x"] == pytest.approx(sender["x"] + sender["width"], abs=8)

    # The slider covers what the charts show, and they have its cursor.
    page.evaluate("Plotly.relayout(document.querySelector('.timed'), {'xaxis.range': [2, 2.4]})")
    page.locator(".controls input").fill("2500")
    assert (page.inner_text(".controls output"), fill_of(lamp)) == ("2.100 s", WHITE)
    plot = page.locator("#signals .nsewdrag").first.bounding_box()
    cursor = page.locator("#signals .cursor").first.bounding_box()
    assert cursor["x"] == pytest.approx(plot["x"] + plot["width"] / 4, abs=2)
    page.select_option(".controls select", "2")
    page.click(".play")
    page.locator(".controls output", has_text="2.400 s").wait_for()
    assert page.inner_text(".play") == "Play"


ACTIVE = """
    <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
         viewBox="0 0 100 50" onload="alert(1)">
      <style>
        @import url(a.css); @font-face { font-family: f; src: url(a.woff) }
        h1, :host, body { display: none; position: fixed } h1 { display: none }
        text { fill: url(a.svg#x); cursor: url(a.png), auto; font-family: f }
      </style>
      <script>alert(2)</script><script xlink:href="a.js"/>
      <image href="a.png" width="9" height="9" onerror="alert(3)"/><use href="a.svg#x"/>
      <a xlink:href="javascript:alert(4)">
        <rect id="Lamp" width="50" height="50" onclick="alert(5)" style="filter: url(a.svg#f)"/>
        <set attributeName="href" to="javascript:alert(6)"/>
      </a>
      <filter id="data"><feImage href="a.png"/></filter>
      <foreignObject x="60" width="40" height="50">
        <div xmlns="http://www.w3.org/1999/xhtml" style="background: url(a.png)">
          <iframe src="a.html"/><img src="a.png"/><meta http-equiv="refresh" content="0;a.html"/>
        </div>
      </foreignObject>
      <text id="Reading" y="9">&lt;/script&gt;&lt;img src=a.png onerror=alert(7)&gt;</text>
    </svg>
"""


def test_nothing_in_a_drawing_runs_or_fetches(open_page):
    write(ACTIVE, "bay.svg")
    drawing = "report: {drawings: [{file: bay.svg, bind: [{element: Lamp, fill: red}]}]}"
    goosesim.load(extend(TRIP, drawing)).run(report="page.html")
    page = open_page("page.html")
    page.locator(".stage rect").first.click()
    assert page.locator("h1").is_visible()
    assert page.locator("main :is(script, iframe, img, meta, a, set)").count() == 0
    assert page.locator(".stage text").first.text_content().startswith("</script><img")
    assert "is shown without its <script>, images and shapes in other files" in page.inner_text(
        "main"
    )
    # It has no place for the IEDs, so they get boxes.
    assert page.locator(".stage").last.locator("text").all_text_contents() == ["PROT", "BAY"]


def test_the_policy_would_stop_what_the_allow_list_missed(browser):
    goosesim.load(TRIP).verify(report="page.html")
    write("document.title = 'ran'", "a.js")
    write('<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>', "a.svg")
    missed = """<script>document.title = 'ran'</script><script src="a.js"></script>
        <img src="a.svg" onload="document.title = 'ran'" onerror="document.title = 'ran'">"""
    source = Path("page.html").read_text("utf-8")
    Path("page.html").write_text(source.replace("<main>", "<main>" + missed), "utf-8")
    page = browser.new_page()
    page.goto(Path("page.html").resolve().as_uri())
    page.wait_for_selector("body[data-ready]")
    assert page.title() == "Trip signal"
    assert page.evaluate("document.querySelector('img').naturalWidth") == 0
    page.close()
