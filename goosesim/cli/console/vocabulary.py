"""The commands: how each is written, and what it does. Help and completion are made from this."""

import difflib
import re
import shlex
from typing import Literal, NamedTuple

from goosesim import InputError

Argument = Literal[
    "settable", "switch", "signal", "watched", "value", "quality", "device", "mode", "stream",
    "ied", "on_off", "duration", "pace", "share", "fault", "text",
]  # fmt: skip


class Command(NamedTuple):
    usage: str
    purpose: str
    arguments: tuple[Argument, ...] = ()
    needs: int = 0  # words, at least


COMMANDS = {
    command.usage.split()[0]: command
    for command in (
        Command("set REF VALUE", "Give a signal a value", ("settable", "value"), 1),
        Command("toggle REF", "Flip a BOOLEAN or a position", ("switch",), 1),
        Command("quality REF QUALITY", "Set a signal's quality", ("signal", "quality"), 2),
        Command("mode NAME MODE", "Set the Mod of an IED, device or node", ("device", "mode"), 2),
        Command("silence NAME", "Stop a stream, or all of an IED's", ("stream",), 1),
        Command("resume NAME", "Start it again, from stNum 1", ("stream",), 1),
        Command("restart IED", "Start an IED anew", ("ied",), 1),
        Command(
            "loss SHARE [NAME] [for TIME]",
            "Lose frames: all, a stream's, or at an IED",
            ("share", "stream"),
            1,
        ),
        Command("fault KIND [KEY=VALUE]...", "Add any fault that a scenario can", ("fault",), 1),
        Command("faults", "List the faults that are not over"),
        Command("clear [NUMBER]", "End that fault, or all", ("text",)),
        Command("simulation IED on|off", "Take frames with the flag, or not", ("ied", "on_off"), 2),
        Command("run [TIME]", "Go on, for that long or to the end", ("duration",)),
        Command("pause", "Hold virtual time"),
        Command("step [TIME]", "Jump to the next event, or that far", ("duration",)),
        Command("until CONDITION [within TIME]", "Jump to where it is true", ("signal",), 1),
        Command("pace FACTOR", "Virtual seconds in a real one, or max", ("pace",), 1),
        Command("show [PATTERN]", "Show the signals and streams that match", ("signal",)),
        Command("watch PATTERN", "Draw signals as waveforms", ("signal",), 1),
        Command("unwatch [PATTERN]", "Stop drawing those, or all", ("watched",)),
        Command("trace on|off", "List every event, frames' arrivals too", ("on_off",), 1),
        Command("expect", "List the expectations as they stand"),
        Command("save FILE", "Write what was done, as a scenario", ("text",), 1),
        Command("help", "List the keys and the commands"),
        Command("quit", "End the run, and complete its files"),
    )
}
_OTHER_NAMES = {"q": "quit", "exit": "quit", "?": "help", "disable": "silence", "enable": "resume"}
MODES = ("on", "blocked", "test", "test/blocked", "off")
QUALITIES = ("good", "invalid", "questionable", "good+test", "questionable+oldData")
FAULTS = {  # with the keys that each most needs. All take `stream` and `ied`
    "drop": "count=3",
    "loss": "probability=0.1",
    "burst_loss": "enter=0.05 leave=0.3",
    "delay": "delay=5ms",
    "jitter": "delay=5ms",
    "duplicate": "probability=0.5",
    "reorder": "probability=0.5",
    "corrupt": "bits=1",
    "link_down": "",
    "silence": "",
    "restart": "",
    "nds_com": "",
    "conf_rev": "conf_rev=2",
    "st_num_jump": "by=1000",
    "second_publisher": "stream=STREAM REF=VALUE",
}


def name_of(word: str) -> str:
    return _OTHER_NAMES.get(word.lower(), word.lower())


def parse(line: str) -> tuple[str, str]:
    """The command's name, and the rest of the line. Raises InputError."""
    word, *others = line.split(maxsplit=1)
    name, rest = name_of(word), "".join(others).strip()
    if name not in COMMANDS:
        nearest = difflib.get_close_matches(name[:40], COMMANDS, n=1)
        advice = f"Did you mean {nearest[0]!r}?" if nearest else "`help` lists the commands"
        raise InputError(f"unknown command {word[:40]!r}. {advice}")
    command = COMMANDS[name]
    if len(rest.split()) < command.needs or (rest and not command.arguments and name != "help"):
        raise misuse(name)
    return name, rest


def misuse(name: str) -> InputError:
    return InputError(f"write it as: {COMMANDS[name].usage}")


def words(text: str) -> list[str]:
    """Quotes keep words together. A backslash is itself, as a file's name on Windows needs."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    try:
        return list(lexer)
    except ValueError:
        raise InputError("a quotation mark is not closed") from None


def unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def cut_at(word: str, text: str) -> tuple[str, str | None]:
    """What comes before a word such as `for`, and what follows it."""
    found = re.fullmatch(rf"(.*\S)\s+{word}\s+(\S.*)", text)
    return (found[1], found[2]) if found else (text, None)


def is_on(command: str, switch: str) -> bool:
    if switch.lower() not in ("on", "off"):
        raise misuse(command)
    return switch.lower() == "on"


def help_lines() -> list[str]:
    width = max(len(command.usage) for command in COMMANDS.values())
    return [f"{command.usage:<{width}}  {command.purpose}" for command in COMMANDS.values()]
