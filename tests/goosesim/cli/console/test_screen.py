"""The screen, under textual's driver."""

import asyncio
import functools
import json
from pathlib import Path

from textual import events

import goosesim
from goosesim.cli.console.screen import cells
from tests.support import MS, TRIP, TRIP_STREAM, history, run, write
from tests.support.console import BROKEN, broken_node, console

TRIPPED = "PROTLD0/PTRC1.Tr.general"


def driven(test):
    return functools.wraps(test)(lambda **fixtures: asyncio.run(test(**fixtures)))


def style_of(pane, text):
    return next(style for line in pane.lines for piece, style in line if piece == text)


@driven
async def test_a_trial_by_keys_turns_an_expectation_green_then_red_and_is_saved():
    async with console(TRIP, pcap="hand.pcap") as user:
        await user.sees("PAUSED", "○ The trip arrives", "PTRC1.Tr.general false good")
        user.enter("step 1s")
        await user.sees("1.000 s", "ok st 1 sq 8")
        user.press("ctrl+t")
        await user.sees("PTRC1.Tr.general true")
        assert style_of(user.app.body.station, "true").bgcolor == cells.CHANGED.bgcolor
        user.press("full_stop")
        await user.sees("1.004 s", "✓ The trip arrives", "max 4 ms", f"> toggle {TRIPPED}")
        user.press("ctrl+t")
        user.enter("step 1s")
        await user.sees("2.004 s", "Waveforms 5 s across")
        user.press("up", "ctrl+s", "space")
        user.enter("pace max")
        await user.sees("The scenario ends here", "✗ The trip arrives", "disabled", "lost")
        user.enter("sett", "save trial.yaml")
        await user.sees("Saved trial.yaml")
        user.press("ctrl+q")
        await user.until(lambda: user.app.return_value)
    result, happened = run("trial.yaml", pcap="again.pcap")
    assert user.status == 1 and result.duration_ns == 5000 * MS
    assert history(happened, TRIPPED) == [(0, False), (1000, True), (1004, False), (2500, True)]
    assert Path("again.pcap").read_bytes() == Path("hand.pcap").read_bytes()


@driven
async def test_completion_search_menus_and_the_mouse():
    async with console("aeromovel/power_train", size=(120, 36)) as user:
        user.press("enter", "down", "enter")  # what a newcomer is told to do
        await user.sees("ATSLD0/GAPC1.Hand.stVal = PUSH")
        user.type("se\thand\tpul\t")
        await user.sees("> set ATSLD0/GAPC1.Hand.stVal PULL")
        user.press("enter")
        user.press(*"oops", "ctrl+u", *"estart V99", "backspace", "home", "r", "enter")
        await user.sees("unknown IED 'V9'")
        user.app.post_message(events.Paste("step 1s\nquit\n"))
        await user.sees("> step 1s", "Only the first line was pasted")
        user.press("escape")
        user.enter("/piston v3")
        await user.sees("Station /piston v3", "KVLV1.OpOpn.general")
        assert [row.label for row in user.app.body.station.outline.rows][::2] == [
            "V3",
            "KVLV1.OpOpn.general",
        ]
        user.press("escape")
        await user.click("MOTOR ", button=3)
        await user.click("restart MOTOR")
        await user.sees("MOTOR restarts")
        await user.click("▸ V0")
        await user.sees("▾ V0")
        await user.click("? help")
        await user.sees("A fan drives a train", "silence NAME")
        await user.until(lambda: "PAUSED" in user.lines[0])
        user.press("escape", "tab", "ctrl+l")
        await user.until(lambda: "Expectations" in user.lines[1] and "Station" not in user.lines[1])


@driven
async def test_names_are_never_markup_or_escape_codes_at_any_size():
    hostile = "[red]a[/] [@click=app.quit]b\x1b[2J\x9b\u202e\n$x 漢"
    shown = r"[red]a[/] [@click=app.quit]b\x1b[2J\x9b\u202e\n$x 漢"
    ref = "ALD0/GGIO1.Txt.stVal"
    data = {"Txt.stVal": {"type": "Unicode255", "value": hostile}}
    node = {"name": "GGIO1", "description": hostile, "data": data}
    scenario = {"name": hostile, "description": hostile, "report": {"signals": [ref]}}
    scenario["ieds"] = [{"name": "A", "ldevices": [{"inst": "LD0", "nodes": [node]}]}]
    scenario["expect"] = [{"name": hostile, "always": f"{ref} != {ref}"}]
    async with console(write(json.dumps(scenario)), size=(200, 30)) as user:
        user.enter("step 20s")
        await user.sees("20.000 s", f"✗ {shown}", f"FAILED {shown}")
        assert shown in user.lines[0]
        for keys, size in (
            (["?"], (80, 24)),
            (["escape", *"set A"], (20, 6)),
            (["escape"], (3, 2)),
        ):
            user.press(*keys)
            await user.pilot.resize_terminal(*size)
            await user.pilot.pause()
            assert all(line.isprintable() for line in user.lines)


@driven
async def test_a_failing_node_is_told_and_its_prints_stay_in_the_list(capfd):
    async with console(write(BROKEN), nodes=[broken_node()], pcap="hand.pcap") as user:
        user.enter("step 1s")
        await user.sees("1.000 s")
        user.enter("toggle ALD0/GGIO1.In.stVal")
        await user.sees("FAILED", "ZeroDivisionError")
        assert goosesim.inspect("hand.pcap").frames == 9  # whole, with the screen still open
        user.press("escape")
        await user.sees(r"about to \x1b[2J divide")
        user.enter("run")
        await user.sees("can only be read and saved")
    said = capfd.readouterr()
    assert user.status == 2 and "ZeroDivisionError" in said.err and "divide" not in said.out


@driven
async def test_nothing_grows_in_a_run_that_is_too_fast_to_list():
    fast = (
        f"include: {TRIP}\nduration: 30 s\ntimeline: [{{at: 0 s, every: 5 ms, toggle: {TRIPPED}}}]"
    )
    async with console(write(fast)) as user:
        user.enter("step 30s")
        await user.sees("30.000 s", "┃┃┃")
        mirror = user.app.mirror
        await user.until(lambda: mirror.statuses[TRIP_STREAM].st_num >= 6000)
        assert len(mirror.events) <= 2000 and user.app.body.events.count() <= 2000
        assert all(len(wave._times) <= 4000 for wave in mirror.waves.values())
