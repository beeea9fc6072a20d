"""Verdicts as JUnit XML, which CI systems show as tests. What was not judged has not passed."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, BinaryIO, Literal, NamedTuple
from xml.etree import ElementTree

from goose.values import Value
from goosesim.findings import Severity
from goosesim.wording import counted, printable, show_value

if TYPE_CHECKING:
    from goosesim.engines.inspection.result import Inspection
    from goosesim.engines.simulation.result import Result, Verdict
    from goosesim.engines.verification.proof import Proof


class Case(NamedTuple):
    name: str
    outcome: Literal["passed", "failure", "error", "skipped"]
    message: str = ""
    details: str = ""
    figures: Mapping[str, object] = {}


def verdict_case(verdict: "Verdict") -> Case:
    """An expectation that was never put to the test is skipped."""
    figures = {
        f"response_{k}{'_ns' * (k != 'count')}": v for k, v in (verdict.response_ns or {}).items()
    }
    if not verdict.passed:
        return Case(verdict.name, "failure", verdict.detail, _listed(verdict.values), figures)
    return Case(
        verdict.name, "passed" if verdict.exercised else "skipped", verdict.detail, "", figures
    )


def cut_short(cause: str) -> Case:
    """Without it, work that was not finished would show as passed."""
    return Case("It ran to its end", "error", cause)


def run_cases(result: "Result") -> Iterator[Case]:
    yield from map(verdict_case, result.expectations)
    for _, name, reason, awaited in result.unjudged:
        yield Case(name, "failure" if awaited else "skipped", f"not judged: {reason}")
    if result.failure or result.interrupted:
        yield cut_short(result.failure or "the run was interrupted")


def inspection_cases(inspection: "Inspection") -> Iterator[Case]:
    """The capture's errors are one more case, so that the file fails whenever the command does."""
    yield from map(verdict_case, inspection.expectations)
    for _, name, reason, awaited in inspection.unjudged:
        yield Case(name, "failure" if awaited else "skipped", f"not judged: {reason}")
    name, count = "The capture has no errors", inspection.total(Severity.ERROR)
    errors = [f for f in inspection.findings if f.severity is Severity.ERROR]
    lines = [f"{f.kind}: {f'frame {f.frame}: ' * bool(f.frame)}{f.message}" for f in errors]
    lines += [f"and {count - len(errors):,} more"] * (count > len(errors))
    if count:
        yield Case(name, "failure", counted(count, "error"), "\n".join(lines))
    elif not (inspection.expectations or inspection.unjudged):
        empty = Case(name, "skipped", "it has no streams")
        yield Case(name, "passed") if inspection.has_streams else empty
    if inspection.interrupted:
        yield cut_short("the inspection was interrupted")


def proof_cases(proof: "Proof") -> Iterator[Case]:
    for judgement in proof.expectations:
        message = ": ".join(filter(None, (judgement.verdict, judgement.detail)))
        values = judgement.counterexample.verdict.values if judgement.counterexample else {}
        outcome: Literal["passed", "failure"] = (
            "passed" if judgement.verdict == "holds" else "failure"
        )
        yield Case(
            judgement.name, outcome, message, _listed(values), {"bound_ns": judgement.bound_ns}
        )


def write_junit(
    file: BinaryIO, name: str, cases: Iterable[Case], notes: Iterable[str] = ()
) -> None:
    """`notes` are what all the cases rest on, such as a seed or a proof's assumptions."""
    cases = list(cases)
    counts = Counter(case.outcome for case in cases)
    totals = {
        "tests": len(cases),
        "failures": counts["failure"],
        "errors": counts["error"],
        "skipped": counts["skipped"],
    }
    root = _element(None, "testsuites", name="goosesim", **totals)
    suite = _element(root, "testsuite", name=name, **totals, time=0)
    seen: Counter[str] = Counter()
    for case in cases:
        seen[case.name] += 1  # CI systems show only one of the tests that share a name
        suffix = f" ({seen[case.name]})" if seen[case.name] > 1 else ""
        _add_case(
            _element(suite, "testcase", classname=name, name=case.name + suffix, time=0), case
        )
    if text := "\n".join(notes):
        _element(suite, "system-out").text = _legal(text)
    ElementTree.indent(root)
    file.write(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")


def _add_case(test: ElementTree.Element, case: Case) -> None:
    if figures := {name: value for name, value in case.figures.items() if value is not None}:
        properties = _element(test, "properties")
        for name, value in figures.items():
            _element(properties, "property", name=name, value=value)
    text = _legal("\n".join(filter(None, (case.message, case.details))))
    if case.outcome != "passed":
        _element(test, case.outcome, message=case.message).text = text
    elif text:
        _element(test, "system-out").text = text


def _element(
    parent: ElementTree.Element | None, tag: str, /, **attributes: object
) -> ElementTree.Element:
    element = ElementTree.Element(tag, {key: _legal(value) for key, value in attributes.items()})
    if parent is not None:
        parent.append(element)
    return element


def _legal(text: object) -> str:
    """XML has no way to carry control characters, or these two."""
    return re.sub("[\ufffe\uffff]", "?", printable(text))


def _listed(values: Mapping[str, Value]) -> str:
    return "\n".join(f"{ref} = {show_value(value)}" for ref, value in values.items())
