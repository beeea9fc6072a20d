import json

import pytest

import goosesim
from tests.support import TRIP, TRIP_STREAM, cli, extend, write

LATE = "faults: [{kind: drop, at: 2.5 s, count: 3}]"


def headings(page):
    return page.locator("h2").all_inner_texts()


def time_ranges(page):
    return page.evaluate(
        "[...document.querySelectorAll('.timed[data-drawn]')].map(c => c.layout.xaxis.range)"
    )


def plotted(page, section, key):
    return page.evaluate(f"document.querySelector('#{section} .chart').{key}")


def test_a_failed_run(open_page):
    cli("run", extend(TRIP, LATE), "--report", "page.html", status=1)
    page = open_page("page.html")
    assert headings(page) == [
        *("Verdicts", "Failures", "Signals", "Response times"),
        *("Retransmission", "Transfer times", "Subscriptions"),
    ]
    assert "not met by 2.51 s" in page.inner_text("#verdicts")
    assert page.locator("#failures .trouble .arrow").count() == 3
    shade, failure = plotted(page, "signals", "layout.shapes")
    assert (shade["x0"], shade["x1"], failure["x0"]) == (2.5, 2.51, 2.51)
    gaps = page.evaluate("document.querySelectorAll('#retransmission .chart')[1].data[1].y")
    assert gaps == [2**n for n in range(1, 11)]
    assert plotted(page, "transfer-times", "data[0].x")[1:3] == [4, 18]


def test_zooming_one_chart_zooms_them_all(open_page):
    goosesim.load("aeromovel/power_train_naive").run(duration="30 s", report="page.html")
    page = open_page("page.html")
    whole = time_ranges(page)[0]

    def settle_on(test):
        page.wait_for_function(
            "() => { const r = [...document.querySelectorAll('.timed[data-drawn]')]"
            ".map(c => c.layout.xaxis.range);"
            f" return r.every(x => String(x) == String(r[0])) && ({test}); }}"
        )
        return time_ranges(page)

    page.click("#failures button")
    low, high = settle_on("r[0][1] < 10")[0]
    assert low < 6.05 < high
    page.select_option("#retransmission select", index=3)
    assert len(settle_on("r.length == 3")) == 3

    page.locator("#signals .chart").scroll_into_view_if_needed()
    box = page.locator("#signals .nsewdrag").bounding_box()
    page.mouse.dblclick(box["x"] + 200, box["y"] + 40, delay=30)
    assert settle_on("r[0][1] > 29")[0] == whole


def test_the_scenario_chooses_the_signals(open_page):
    scenario = extend("aeromovel/pull_to_push", "report: {signals: [plant/VP*.opening]}")
    goosesim.load(scenario).run(report="page.html")
    page = open_page("page.html")
    names = plotted(page, "signals", "data.map(trace => trace.name)")
    assert names == ["plant/VP0.opening", "plant/VP1.opening"]
    assert plotted(page, "signals", "layout.yaxis.title.text") == "%"
    with pytest.raises(goosesim.InputError, match=r"yaml:2: unknown reference 'plant/X\*'"):
        goosesim.load(extend(TRIP, "report: {signals: [plant/X*]}"))


def test_trains_are_drawn_against_distance(open_page):
    goosesim.load("line/four_trains").run(duration="250 s", report="page.html")
    trains = plotted(open_page("page.html"), "trains", "data.map(t => [t.name, t.y.at(-1)])")
    assert [name for name, _ in trains] == [f"plant/T{n}.distance" for n in range(4)]
    assert trains[0][1] > 2284 > trains[2][1]


def test_a_capture(open_page):
    cli("run", extend(TRIP, LATE), "--tap", "BAY", "--pcap", "bay.pcap", status=1)
    found = json.loads(cli("inspect", "bay.pcap", "--json", "-", "--report", "a.html").stdout)
    page = open_page("a.html")
    assert headings(page)[:3] == ["Verdicts", "Failures", "Signals"]
    assert found["findings"][0]["message"] in page.inner_text("#verdicts")
    assert "stNum 2, sqNum 3" in page.text_content("#failures")
    cli("inspect", "bay.pcap", "--against", TRIP, "--report", "b.html")
    assert "PROTLD0/MMXU1.Hz.mag.f" in open_page("b.html").text_content("#signals")


def test_a_sweep(open_page):
    options = "--runs", 20, "--vary", "loss=0,0.1,0.7", "--jobs", 1, "--json", "-"
    done = cli("sweep", "network/lossy_trip", *options, "--report", "page.html", status=1)
    rates = [100 * p["expectations"][0]["pass_rate"] for p in json.loads(done.stdout)["points"]]
    page = open_page("page.html")
    assert plotted(page, "pass-rates", "data[0].y") == rates
    assert plotted(page, "pass-rates", "data[0].x") == [0, 0.1, 0.7]
    assert plotted(page, "pass-rates", "layout.xaxis.type") == "linear"
    assert "--set loss=0.7" in page.inner_text("#failing-seeds")


HOSTILE = "</script><img src=x onerror=alert(1)><a href='x'>$a$%{x}</a><!--"


def test_names_stay_text(open_page):
    scenario = write(
        TRIP.read_text()
        .replace("Trip signal", json.dumps(HOSTILE))
        .replace("The trip arrives within 10 ms", json.dumps(HOSTILE))
        .replace("within: 10 ms", "within: 1 ms")
        .replace("vlan: 10}", f"vlan: 10, gocb_ref: {json.dumps(HOSTILE)}}}")
        .replace("Tr.q: Quality", f"Tr.q: {{type: VisString255, value: {json.dumps(HOSTILE)}}}")
        + "report: {signals: ['PROTLD0/*']}"
    )
    cli("run", scenario, "--report", "run.html", "--pcap", "a.pcap", status=1)
    cli("inspect", "a.pcap", "--report", "inspect.html")
    cli("sweep", scenario, "--runs", 2, "--jobs", 1, "--report", "sweep.html", status=1)
    for name in ("run.html", "inspect.html", "sweep.html"):
        page = open_page(name)
        assert HOSTILE in page.inner_text("main")
        assert page.locator("img, main a[href]").count() == 0
    assert HOSTILE in open_page("run.html").text_content("#signals .bars")


def test_odd_values_and_empty_runs_still_give_a_page(open_page):
    scenario = write("""
        plant: [{name: N, data: {x: FLOAT64, big: INT128, at: Timestamp}}]
        timeline:
          - {at: 1 s, set: {plant/N.x: nan, plant/N.big: -1000000000000000000000000, plant/N.at: 5}}
          - {at: 2 s, set: {plant/N.x: 1.7e308}}
          - {at: 3 s, set: {plant/N.x: -1.7e308}}
          - {at: 4 s, set: {plant/N.x: inf}}
    """)
    goosesim.load(scenario).run(report="odd.html")
    assert headings(open_page("odd.html")) == ["Verdicts", "Signals"]
    goosesim.load(TRIP).run(duration="1 ns", report="empty.html")
    assert TRIP_STREAM in open_page("empty.html").inner_text("#retransmission")
