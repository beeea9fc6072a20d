import io
import re
from types import SimpleNamespace

import pytest
from rich.cells import cell_len
from rich.console import Console

from goosesim.cli.terminal.live_table import LiveTable
from goosesim.results import StreamStatus


def status(ied, values):
    refs = tuple(f"{ied}LD0/GGIO1.Ind{n + 1}.stVal" for n in range(len(values)))
    return StreamStatus(f"{ied}LD0/LLN0$GO$gcb", True, 1, 1, 0, "ok", 0, refs, tuple(values))


def last_screen(*moments, width=80, height=24):
    """Each moment is the statuses of the streams."""
    file, present = io.StringIO(), {s.gocb_ref: s for s in moments[0]}
    console = Console(file=file, force_terminal=True, width=width, height=height, _environ={})
    wire = SimpleNamespace(
        expected=[name for name, s in present.items() if not s.simulated],
        sent=[name for name, s in present.items() if s.simulated],
    )
    run = SimpleNamespace(wire=wire, status=present.get, warnings=list, counts=dict)
    table = LiveTable(console, run, hidden=False)
    for moment in moments:
        present.update({s.gocb_ref: s for s in moment})
        lines = list(table._lines(0))
    table.close()
    return [re.sub(r"\x1b\[\d+m", "", line) for line in lines]


def test_values_have_their_names_beside_the_stream_or_below_it():
    lines = last_screen([status("A", [True]), status("B", [False, True, 3, 4.5])])
    assert lines[1].split()[-1] == "GGIO1.Ind1.stVal=true"
    assert " ".join(lines[3:5]).split() == [
        f"GGIO1.Ind{n}.stVal={value}" for n, value in enumerate(("false", "true", 3, 4.5), 1)
    ]


def test_without_room_the_latest_change_is_shown_and_the_rest_are_counted():
    before = [status(f"IED{n}", [False] * 40) for n in range(30)]
    lines = last_screen(before, [status("IED0", [n == 32 for n in range(40)])], width=100)
    assert lines[1].endswith("GGIO1.Ind33.stVal=true  +39")
    assert lines[-2] == "and 14 more"


def test_a_full_screen_hides_neither_trouble_nor_the_simulated_stream():
    real = [
        status(f"IED{n}", [True])._replace(simulated=False, health="unheard" if n else "lost")
        for n in reversed(range(30))
    ]
    lines = last_screen([*real, status("OURS", [True])])
    assert [line.split()[0].partition("LD0")[0] for line in lines[1:4]] == ["IED0", "OURS", "IED29"]


@pytest.mark.parametrize("width", [60, 80, 133])
@pytest.mark.parametrize("count", [1, 5, 30])
def test_it_fits_the_screen_whatever_the_names_and_values(width, count):
    values = ["電" * 200, "a\nb\x1b[2J", *range(50)]
    lines = last_screen([status(f"{'LONG' * 12}{n}", values) for n in range(count)], width=width)
    assert len(lines) <= 20 and max(map(cell_len, lines)) < width
    assert all(line.isprintable() for line in lines)
