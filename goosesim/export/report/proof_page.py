"""The report of a verification. Its diagrams are plain SVG, so it is small and prints well."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import BinaryIO

from goosesim.engines.verification.found import Found
from goosesim.engines.verification.proof import Judgement, Proof, Status
from goosesim.engines.verification.stand_ins.result import Standing, StandInResult
from goosesim.export.report.counterexamples import Case, counterexample_section
from goosesim.export.report.page import Html, Page, badge, note, table, tag, with_code
from goosesim.format.keys.expectations import ExpectationSpec
from goosesim.loading.bundled import ROOT
from goosesim.model.model import System
from goosesim.wording import counted, exact_time, rounded_times

_MOST_COUNTEREXAMPLES = 20
_TONES = {"holds": "good", "proved": "good", "violated": "bad", "refuted": "bad"}
_ON_TRUST = "holds, on trust"
_MEANINGS = {
    Status.HOLDS: "it is proved, under the assumptions below",
    _ON_TRUST: "it is proved only if the stand-ins that it names are right, and those are tested, "
    "not proved",
    Status.VIOLATED: "a run breaks it, or no run reaches what should be reachable",
    Status.VACUOUS: "no run puts it to the test, so it says nothing",
    Status.UNKNOWN: "it is neither proved nor disproved",
}


def write_proof_report(
    file: BinaryIO,
    proof: Proof,
    system: System,
    files: Sequence[Path],
    settings: Mapping[str, object],
) -> None:
    """`system` is the one that was proved: it was read from `files`, with `settings`."""
    lost = f"up to {counted(proof.losses, 'frame')} lost in a row" if proof.losses else "no loss"
    facts = f"Verification with {lost} · {counted(proof.states, 'state')} explored"
    found = proof.found
    setting = f", with {found.path} = {found.value or found.tried[-1].value}" if found else ""
    page = Page(proof.name + setting, facts, _outcome(proof), system.spec.description)
    cases = _cases(proof, system)
    if proof.found:
        page.section("The setting", *_found(proof.found))
    page.section("Verdicts", *_verdicts(proof, system, cases))
    page.section("Assumed", tag("ul", *(tag("li", *with_code(said)) for said in proof.assumptions)))
    if proof.stand_ins:
        page.section("Stand-ins", *_stand_ins(proof))
    for number, case in enumerate(cases[:_MOST_COUNTEREXAMPLES], 1):
        counterexample_section(page, f"Counterexample {number}", case)
    if (left := len(cases) - _MOST_COUNTEREXAMPLES) > 0:
        page.section("Other violations", note(f"The verdicts list {left:,} more."))
    page.section("Inputs", *_inputs(system, files, settings))
    page.write(file)


def _mark(word: str) -> Html:
    return badge(word.upper(), _TONES.get(word, "warn"))


def _only_tested(judgement: Judgement) -> list[StandInResult]:
    return [stand_in for stand_in in judgement.rests_on if stand_in.status is Standing.TESTED]


def _outcome(proof: Proof) -> Html:
    total = counted(len(proof.expectations), "expectation")
    verdicts = [judgement.verdict for judgement in proof.expectations]
    if unproved := len(verdicts) - verdicts.count(Status.HOLDS):
        if not (violated := verdicts.count(Status.VIOLATED)):
            return badge(f"{unproved} of {total} not proved", "warn")
        rest = f", {unproved - violated} more not proved" if unproved > violated else ""
        return badge(f"{violated} of {total} violated{rest}", "bad")
    if not proof.passed:
        return badge("Not every stand-in allows all that its part does", "bad")
    if not verdicts:
        return badge("Nothing to prove", "warn")
    if tested := sum(bool(_only_tested(judgement)) for judgement in proof.expectations):
        return badge(
            f"{total} proved, {tested} of them with stand-ins that are only tested", "warn"
        )
    return badge(f"{total} proved", "good")


def _cases(proof: Proof, system: System) -> list[Case]:
    cases = [Case(j.name, system, j.counterexample) for j in proof.expectations if j.counterexample]
    found = proof.found
    # With no value found, the proof is of the last one tried, and so has that run already.
    if found and found.value and found.below and found.system and found.counterexample:
        name = f"{found.counterexample.verdict.name}, with {found.path} = {found.below.value}"
        cases.append(Case(name, found.system, found.counterexample))
    cases += [
        Case(f"The stand-in {s.name} parts from what it replaces", system, s.parting, s.replays)
        for s in proof.stand_ins
        if s.parting
    ]
    return cases


def _found(found: Found) -> Iterator[Html]:
    answer = (
        f"{found.path} = {found.value}" if found.value else f"No value of {found.path} is proved"
    )
    yield tag("p", tag("b", answer))
    yield tag("p", found.claim)
    rows = ((_mark(t.verdict), t.value, t.detail) for t in found.tried)
    yield table(("Verdict", found.path, "Detail"), rows)
    yield note(f"The verdicts that follow are for {found.value or found.tried[-1].value}.")


def _verdicts(proof: Proof, system: System, cases: Sequence[Case]) -> Iterator[Html]:
    if not proof.expectations:
        yield note("The scenario has no expectations.")
        return
    numbers = {id(case.witness): n for n, case in enumerate(cases[:_MOST_COUNTEREXAMPLES], 1)}
    specs = [*system.spec.expect, None]  # deadlock comes last
    pairs = sorted(
        zip(proof.expectations, specs, strict=False),
        key=lambda pair: (pair[0].verdict is Status.HOLDS, pair[0].verdict is not Status.VIOLATED),
    )
    rows = [
        _row(judgement, spec, numbers.get(id(judgement.counterexample)))
        for judgement, spec in pairs
    ]
    yield table(("Verdict", "Expectation", "Result"), rows)
    used = set(map(_word, proof.expectations))
    yield note(" ".join(f"{w.upper()}: {said}." for w, said in _MEANINGS.items() if w in used))


def _word(judgement: Judgement) -> str:
    is_on_trust = judgement.verdict is Status.HOLDS and _only_tested(judgement)
    return _ON_TRUST if is_on_trust else judgement.verdict


def _row(judgement: Judgement, spec: ExpectationSpec | None, case: int | None) -> tuple[Html, ...]:
    limit = (spec.transfer or spec.within) if spec else None
    bound = judgement.bound_ns
    result = with_code(rounded_times(judgement.detail, [limit], upwards=bound is not None))
    if bound is not None and limit is not None:
        said = "That is a proved bound. " * (not _only_tested(judgement))
        said += f"The deadline is {exact_time(limit)}."
        result.append(tag("span", said, class_="line faint"))
    if case:
        link = tag("a", f"Counterexample {case}", href=f"#counterexample-{case}", class_="line")
        result.append(link)
    formula = [tag("code", _formula(spec), class_="line faint")] if spec else []
    return _mark(_word(judgement)), tag("span", judgement.name, *formula), tag("span", *result)


def _formula(spec: ExpectationSpec) -> str:
    """As the scenario has it, so that a reviewer can see that it says what its name does."""
    given = spec.model_dump(exclude={"name"}, exclude_none=True)
    times = {key: exact_time(given[key]) for key in ("within", "transfer") if key in given}
    return ", ".join(f"{key}: {' '.join(text.split())}" for key, text in (given | times).items())


def _stand_ins(proof: Proof) -> Iterator[Html]:
    yield note(
        "A stand-in is a simpler machine that takes a part's place in the proof. One that is "
        "proved allows all that its part does. One that is only tested followed its part through "
        "the runs counted here, and the verdicts that rest on it are no surer than that."
    )

    def row(stand_in: StandInResult) -> tuple[object, ...]:
        resting = [j.name for j in proof.expectations if stand_in in j.rests_on]
        replaces = tag("code", f"replaces {', '.join(stand_in.replaces)}", class_="line faint")
        nothing = "None" if stand_in.passed else "Any that needs it is unknown"
        return (
            _mark(stand_in.status),
            tag("span", stand_in.name, replaces),
            tag("span", *with_code(rounded_times(stand_in.detail))),
            tag("span", *(tag("span", name, class_="line") for name in resting or [nothing])),
            f"{stand_in.runs:,}",
        )

    headers = ("Status", "Stand-in", "Evidence", "Verdicts that rest on it", ">Runs")
    yield table(headers, map(row, proof.stand_ins))


def _inputs(
    system: System, files: Sequence[Path], settings: Mapping[str, object]
) -> Iterator[Html]:
    release = ""
    with suppress(PackageNotFoundError):
        release = version("goosesim")
    counts = (
        f"{counted(len(system.ieds), 'IED')}, {counted(len(system.streams), 'stream')} and "
        f"{counted(len(system.subscriptions), 'subscription')}"
    )
    yield tag("p", f"{counts}, verified by goosesim {release}".rstrip() + ".")
    if settings:
        yield table(("Setting", "Given as"), settings.items())
    if rows := [(_short_name(path), tag("code", _digest(path))) for path in dict.fromkeys(files)]:
        yield table(("File", "Its SHA-256 begins"), rows)
    if system.spec.define:
        named = ((name, tag("code", source)) for name, source in system.spec.define.items())
        yield table(("Name in the expectations", "Stands for"), named)


def _short_name(path: Path) -> str:
    return f"{path.relative_to(ROOT)} (bundled)" if path.is_relative_to(ROOT) else str(path)


def _digest(path: Path) -> str:
    with suppress(OSError):
        if path.is_file():  # and not a pipe, which has been read already
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return "-"
