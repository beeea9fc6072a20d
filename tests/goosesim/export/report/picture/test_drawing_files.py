"""Users' drawings: how they are read, what is refused, and where they are carried."""

import gzip
import json
import re
import shutil
from itertools import accumulate
from pathlib import Path

import pytest

import goosesim
from goosesim.export.report.picture import allowed
from tests.support import DATA, TRIP, extend, write

INKSCAPE = (DATA / "drawings" / "inkscape.svg").read_text("utf-8")
LAMP = "{element: Lamp, when: PROTLD0/PTRC1.Tr.general, fill: red}"


def scenario(bind=LAMP, file="bay.svg", extra=""):
    if not Path(file).exists():
        write(INKSCAPE, file)
    return extend(
        TRIP, f"report:\n  drawings:\n    - file: {file}\n      bind:\n        - {bind}\n{extra}"
    )


def film_of(source, **options):
    goosesim.load(source).run(report="page.html", **options)
    return film_in("page.html")


def film_in(page):
    data = re.search(r'id="data">(.*?)</script>', Path(page).read_text("utf-8"))[1]
    return json.loads(data)["films"][0]


def changes(track):
    return list(zip(accumulate(track["gaps"]), track["values"], strict=True))


@pytest.mark.parametrize(
    "saved",
    [
        INKSCAPE.replace("\n", "\r\n").encode("utf-8-sig"),
        INKSCAPE.replace("UTF-8", "UTF-16").encode("utf-16"),
        INKSCAPE.replace("UTF-8", "macintosh").encode("mac-roman"),
        gzip.compress(INKSCAPE.encode()),
    ],
    ids=["bom", "utf16", "declared", "svgz"],
)
def test_however_it_was_saved_it_is_the_same_drawing(saved):
    clean = film_of(scenario())
    Path("bay.svg").write_bytes(saved)
    assert film_of(scenario()) == clean
    assert "Fréquence" in str(clean)


@pytest.mark.parametrize(
    ("bind", "words"),
    [
        ("{element: Lamb, fill: red}", r"yaml:6: the drawing has no element 'Lamb'. Did you mean"),
        ("{element: Lamp, show: PROTLD0/PTRC1.Tr}", r"yaml:6: show: unknown reference"),
        ("{element: Lamp, x: PROTLD0/PTRC1.Tr.general}", r"yaml:6: x: .* not a number"),
        ("{element: Lamp, fill: url(x)}", r"yaml:6: .*is not a colour"),
        ("{element: Lamp, when: true}", r"yaml:6: .*it does nothing"),
    ],
)
def test_a_wrong_binding_is_named_before_anything_is_written(bind, words):
    with pytest.raises(goosesim.InputError, match=words):
        goosesim.load(scenario(bind)).run(report="page.html")
    assert not Path("page.html").exists()


@pytest.mark.parametrize(
    "label",
    [
        '<text><tspan y="9">Trip</tspan><tspan y="19">la<tspan>mp</tspan></tspan></text>',
        f'<foreignObject><p xmlns="{allowed.HTML}">Trip<div><b>l</b>amp</div></p></foreignObject>',
        f'<foreignObject><p xmlns="{allowed.HTML}">Trip&#160;<br/>lamp</p></foreignObject>',
    ],
    ids=["inkscape", "drawio", "break"],
)
def test_a_label_of_two_lines_is_found_by_its_words(label):
    write(f"<svg>{label}</svg>", "bay.svg")
    (drawing, _) = film_of(scenario("{element: Trip lamp, fill: red}"))["drawings"]
    assert drawing["bindings"] == [{"shapes": [0], "fill": "red"}]


TEN_CLONES = '<use href="#a{0}"/>' * 10
CLONES = "".join(f'<g id="a{n + 1}">{TEN_CLONES.format(n)}</g>' for n in range(9))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"<svg>\n<g>\n</svg>", r"bay.svg:3: the drawing is not well-formed XML"),
        (b"<mxfile><diagram/></mxfile>", "use File > Export as > SVG"),
        (b"\x89PNG\r\n", "not an SVG file"),
        (f"<svg>{CLONES}</svg>".encode(), "past the limit of 100,000 shapes"),
        (gzip.compress(b" " * 2**23), "at most 4 MiB"),
    ],
    ids=["broken", "drawio", "png", "clones", "large"],
)
def test_a_file_that_is_no_usable_drawing(content, words):
    Path("bay.svg").write_bytes(content)
    with pytest.raises(goosesim.InputError, match=words):
        film_of(scenario())


def test_an_entity_brings_in_no_file():
    write("not for the page", "private.txt")
    entity = f'<!DOCTYPE svg [<!ENTITY x SYSTEM "{Path("private.txt").resolve().as_uri()}">]>'
    write(f'{entity}<svg><text id="Lamp">a&x;b</text></svg>', "bay.svg")
    assert film_of(scenario())["drawings"][0]["root"][2][2:] == ["a", "b"]


@pytest.mark.parametrize(
    "value",
    ["url(a.png)", "URL( 'a.png' )", r"\75rl(a.png)", "image-set('a.png' 1x)", "u/**/rl(a)"],
)
def test_no_spelling_of_a_file_is_allowed(value):
    assert allowed.attribute("rect", "fill", value) is None
    assert allowed.declarations(f"fill:{value};stroke:url(#a)") == "stroke:url(#a)"
    sheet = f"@import 'a.css'; @media all {{ a {{fill: red}} }} .b {{ fill:{value}; color: red }}"
    assert allowed.style_sheet(sheet) == ".b{color:red}"


def test_only_a_report_parses_it_and_no_output_replaces_it():
    write("<svg", "bay.svg")
    loaded = goosesim.load(scenario())
    assert loaded.run().passed
    assert loaded.sweep(runs=2, jobs=1).passed
    with pytest.raises(goosesim.InputError):
        loaded.run(json="bay.svg")
    assert Path("bay.svg").read_text() == "<svg"


def test_it_is_found_beside_the_file_that_names_it_and_goes_with_all_that_is_saved():
    Path("part").mkdir()
    shutil.move(
        scenario(extra="expect: [{name: No trip, never: PROTLD0/PTRC1.Tr.general}]"), "part"
    )
    shutil.move("bay.svg", "part")
    top = write("include: part/scenario.yaml", "top.yaml")
    drawn = film_of(top)["drawings"]
    goosesim.convert(top, "converted.yaml")
    goosesim.load(top).verify(counterexample="counterexample.yaml", report="proof.html")
    with goosesim.load(top).start() as run:
        run.advance("1 s")
        run.save("saved.yaml")
    shutil.rmtree("part")
    for name in ("converted", "counterexample", "saved"):
        assert film_of(f"{name}.yaml")["drawings"] == drawn
    assert film_in("proof.html")["drawings"] == drawn


def test_a_condition_is_judged_on_whole_steps_and_a_failure_is_never_hidden():
    write(INKSCAPE, "bay.svg")
    source = write("""
        duration: 3 s
        plant: [{name: N, data: {a: BOOLEAN, b: BOOLEAN}}]
        timeline:
          - {at: 1 s, set: {plant/N.a: true, plant/N.b: true}}
          - {at: 2 s, set: {plant/N.a: false}}
          - {at: 2 s, set: {plant/N.b: false}}
        define: {differ: plant/N.a != plant/N.b}
        expect: [{name: They agree, never: differ}]
        report: {drawings: [{file: bay.svg, bind: [{element: Lamp, show: differ}]}]}
    """)
    (track,) = film_of(source)["tracks"]
    assert changes(track) == [(0, 0), (2 * 10**9, 1), (2 * 10**9 + 1, 0)]


def test_a_mode_that_only_the_drawing_names_is_followed():
    bind = "{element: Reading, value: BAYLD0/LLN0.Beh.stVal}"
    extra = "timeline: [{at: 1 s, set: {BAYLD0/LLN0.Mod.stVal: test}}]"
    (track,) = film_of(scenario(bind, extra=extra))["tracks"]
    assert [track["names"][value] for value in track["values"]] == ["on", "test"]


def test_a_long_run_is_thinned_and_says_so(monkeypatch):
    monkeypatch.setattr("goosesim.export.report.picture.film._STATE_POINTS", 20)
    extra = "timeline: [{at: 3 s, every: 5 ms, toggle: PROTLD0/PTRC1.Tr.general}]"
    (track,) = film_of(scenario(extra=extra), duration="4 s")["tracks"]
    assert len(track["values"]) <= 40
    assert "too long to keep whole" in Path("page.html").read_text("utf-8")
