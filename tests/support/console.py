"""The console's screen under textual's driver, with the run in a process of its own."""

import asyncio
import re
import threading
import time
from contextlib import asynccontextmanager, suppress

from textual import events
from textual.keys import _character_to_key, key_to_character

from goosesim.cli.console.messages import Gone, Ready
from goosesim.cli.console.processes import start_run
from goosesim.cli.console.screen.app import ConsoleApp
from goosesim.cli.console.session import Request
from tests.support import write

BROKEN = """
    ieds:
      - name: A
        ldevices:
          - inst: LD0
            nodes:
              - {name: GGIO1, data: {In.stVal: BOOLEAN}}
              - {name: GAPC1, type: brittle, inputs: {in: GGIO1.In.stVal}}
            datasets: [{name: ds, members: [GGIO1.In.stVal]}]
            gse_controls: [{name: gcb, dataset: ds}]
"""


def broken_node():
    source = r"""
        from plant import Input, Machine, Port, Step

        class Brittle(Machine[int]):
            inputs = {"in": Port("BOOLEAN")}

            def initial(self):
                return 0

            def react(self, state, event):
                if isinstance(event, Input):
                    print("about to \x1b[2J divide")
                    return Step(1 // state)
                return Step(state)
    """
    return write(source, "brittle.py")


class User:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot
        self.status = None  # the exit status, once it has ended

    @property
    def lines(self):
        """As the terminal has them."""
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    async def until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "\n".join(["waited in vain at:", *self.lines])
            await asyncio.sleep(0.02)

    async def sees(self, *texts):
        """Spacing aside."""
        await self.until(lambda: all(t in re.sub(" +", " ", "\n".join(self.lines)) for t in texts))

    def press(self, *keys):
        """All at once, as over a slow link. The pilot would wait for an idle machine after each."""
        for key in keys:
            named = (_character_to_key(key), key) if len(key) == 1 else (key, key_to_character(key))
            self.app.post_message(events.Key(*named))

    def type(self, text):
        self.press(*("tab" if character == "\t" else character for character in text))

    def enter(self, *lines):
        for line in lines:
            self.type(line)
            self.press("enter")

    async def click(self, text, button=1):
        await self.sees(text)
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        for kind in (events.MouseDown, events.MouseUp):
            self.app.post_message(kind(None, line.index(text), y, 0, 0, button, *[False] * 3))


@asynccontextmanager
async def console(file, size=(80, 24), paused=True, nodes=None, pace=1, **start):
    connection, child = start_run(Request(str(file), start, nodes, pace=pace, paused=paused))
    try:
        connection.send(Ready())
        app = ConsoleApp(connection, connection.recv(), threading.Event())
        async with app.run_test(size=size) as pilot:
            user = User(app, pilot)
            await user.until(lambda: app.mirror.values)
            yield user
        with suppress(OSError):
            connection.send(Gone(interrupted=app.return_value is False))
        child.join(120)
        user.status = child.exitcode
    finally:
        child.kill()
        child.join()
