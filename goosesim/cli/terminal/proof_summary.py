"""The result of a verification."""

from rich.console import Console

from goosesim.cli.terminal.printing import safe
from goosesim.cli.terminal.run_summary import show_line, show_values
from goosesim.cli.terminal.trace import describe
from goosesim.results import Found, Judgement, Proof, Record, Standing, Status, Witness
from goosesim.wording import counted, rounded_times

_STYLES = {Status.HOLDS: "green", Status.VIOLATED: "bold red"}
_STAND_IN_STYLES = {Standing.PROVED: "green", Standing.TESTED: "cyan", Standing.REFUTED: "bold red"}
_MOST_LINES = 24


def show_proof(console: Console, proof: Proof, seconds: float) -> None:
    found = proof.found
    setting = f", with {found.path} = {found.value or found.tried[-1].value}" if found else ""
    console.print(safe(proof.name + setting, "bold"))
    console.print(safe(f"{counted(proof.states, 'state')} in {seconds:.1f} s\n\nAssumed:"))
    for assumption in proof.assumptions:
        show_line(console, "-", "", assumption, "")
    console.print()
    show_judgements(console, proof)
    if proof.found:
        _show_found(console, proof.found)


def _show_found(console: Console, found: Found) -> None:
    if found.value is None:
        console.print(safe(f"\nFound no safe value of {found.path}", "bold red"))
    else:
        if found.below:
            console.print(safe(f"\nBelow it, with {found.path} = {found.below.value}:"))
            style = _STYLES.get(Status(found.below.verdict), "bold yellow")
            show_line(console, f"{found.below.verdict:8}", style, found.below.detail, "")
        if found.counterexample:
            _show_trace(console, found.counterexample)
        console.print(safe(f"\nFound {found.path} = {found.value}", "bold green"))
    console.print(safe(found.claim))


def show_judgements(console: Console, proof: Proof, only_failed: bool = False) -> None:
    _show_stand_ins(console, proof, only_failed)
    for judgement in proof.expectations:
        if not (only_failed and judgement.verdict is Status.HOLDS):
            style = _STYLES.get(judgement.verdict, "bold yellow")
            show_line(console, f"{judgement.verdict:8}", style, judgement.name, _detail(judgement))
        if judgement.counterexample:
            _show_trace(console, judgement.counterexample)
    total = counted(len(proof.expectations), "expectation")
    if unproved := sum(j.verdict is not Status.HOLDS for j in proof.expectations):
        console.print(safe(f"\n{unproved} of {total} not proved", "bold red"))
    elif not proof.passed:
        console.print(safe("\nNot every stand-in allows all that its part does", "bold red"))
    elif not proof.expectations:
        console.print(safe("Nothing to prove: the scenario has no `expect`", "yellow"))
    elif not only_failed:
        tested = sum(
            any(s.status is Standing.TESTED for s in j.rests_on) for j in proof.expectations
        )
        caveat = f", {tested} of them with stand-ins that are only tested" if tested else ""
        console.print(safe(f"\n{total} proved{caveat}", "bold green"))


def _detail(judgement: Judgement) -> str:
    """A proved bound stays exact."""
    if judgement.bound_ns is not None:
        return judgement.detail
    witness = judgement.counterexample
    return rounded_times(judgement.detail, [witness.verdict.limit_ns if witness else None])


def _show_stand_ins(console: Console, proof: Proof, only_failed: bool) -> None:
    shown = [s for s in proof.stand_ins if not (only_failed and s.passed)]
    for stand_in in shown:
        style = _STAND_IN_STYLES.get(stand_in.status, "bold yellow")
        name = f"The stand-in {stand_in.name}"
        show_line(console, f"{stand_in.status:8}", style, name, stand_in.detail)
        if stand_in.parting:
            _show_trace(console, stand_in.parting)
    if shown:
        console.print()


def _show_trace(console: Console, witness: Witness) -> None:
    events = _telling(witness)
    if len(events) > _MOST_LINES:
        earlier = counted(len(events) - _MOST_LINES, "earlier event")
        console.print(safe(f"    {earlier}; run the counterexample with --trace", "dim"))
    for event in events[-_MOST_LINES:]:
        console.print(safe(f"{event['t_ns'] / 1e9:12.6f} s  {describe(event)}"), soft_wrap=True)
    if witness.verdict.values:
        console.print(safe("    and so:", "dim"))
        show_values(console, witness.verdict.values, indent=16)


def _telling(witness: Witness) -> list[Record]:
    """The events up to the failure, less initial values and frames that changed nothing."""
    seen: set[str] = set()
    events: list[Record] = []
    for event in witness.events:
        match event:
            case {"kind": "failed", "name": witness.verdict.name}:
                break
            case {"kind": "value", "ref": ref} if ref not in seen:
                seen.add(ref)
            case {"kind": "value", "ref": ref} if (
                "/LGOS" in ref and ref not in witness.verdict.values
            ):
                pass
            case {"kind": "value" | "receive" | "fault" | "lost" | "restored" | "unheard"}:
                events.append(event)
            case {"kind": "enable" | "disable"}:
                events.append(event)
    return [
        event
        for event, following in zip(events, [*events[1:], {}], strict=False)
        if event["kind"] != "receive"
        or (following.get("kind") == "value" and following["t_ns"] == event["t_ns"])
    ]
