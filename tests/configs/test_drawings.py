"""The bundled drawings are `optional`, so only a test would notice one that no longer fits."""

import pytest

import goosesim
from goosesim.export.report.picture.drawings import read_drawings
from goosesim.loading.systems import load_system
from tests.support import write

SUBSTATION = "reverse_blocking auto_reclose bus_transfer interlocking breaker_failure maintenance"
DRAWN = [
    *("aeromovel/power_train", "aeromovel/standard_block", "line/four_trains", "cbtc/moving_block"),
    *(f"substation/{name}" for name in SUBSTATION.split()),
]


def drawn(source):
    system, _ = load_system(source, (), {})
    return system, *read_drawings(system)


@pytest.mark.parametrize("name", DRAWN)
def test_it_fits_its_scenario_and_has_a_place_for_each_ied(name):
    system, (drawing,), remarks = drawn(name)
    assert remarks == []
    assert drawing.ieds.keys() == system.ieds.keys() or name.startswith("cbtc")


def test_a_line_is_drawn_with_as_many_trains_and_stations_as_it_has():
    part = "include: {file: line/parts/line, params: {trains: 5, stations: 7}}"
    system, (drawing,), _ = drawn(write(part))
    assert {"T4", "T4D", "S7B"} <= drawing.ieds.keys() == system.ieds.keys()


def test_a_part_that_is_used_without_what_its_drawing_needs_still_gives_a_page(tmp_path):
    scenario = write("""
        duration: 1 s
        include:
          file: aeromovel/parts/group
          params: {request: plant/Desk.mode}
        plant:
          - {name: Desk, data: {mode: {type: Enum, enum: [OFFLINE, PUSH, PULL]}}}
          - {name: MOTOR, outputs: {state: status}}
        ieds:
          - name: MOTOR
            ldevices: [{inst: LD0, nodes: [{name: ZMOT1, inputs: {state: plant/MOTOR.status}}]}]
    """)
    assert goosesim.load(scenario).run(report="page.html").passed
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "is left out, as it does not fit this scenario" in page
    assert "plant/MOTOR.state" in page
