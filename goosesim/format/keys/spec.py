"""A whole scenario."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from goose.values import parse_instant
from goosesim.format.keys.expectations import ExpectationSpec
from goosesim.format.keys.faults import FaultSpec
from goosesim.format.keys.fields import (
    FORMAT_VERSION,
    Condition,
    Instant,
    Items,
    Spec,
    Table,
    Version,
)
from goosesim.format.keys.ieds import IedSpec, NodeSpec
from goosesim.format.keys.network import NetworkSpec
from goosesim.format.keys.report import ReportSpec
from goosesim.format.keys.timeline import ActionSpec
from goosesim.format.keys.verification import ReplaySpec, VerifySpec
from plant.units import SECOND, Period


class ScenarioSpec(Spec):
    version: Version = Field(FORMAT_VERSION, description="Of the format")
    name: str | None = Field(None, description="By default, the file's name")
    description: str = Field("", description="What the scenario shows")
    duration: Period = Field(10 * SECOND, description="A run stops just before this time")
    seed: int = Field(0, description="Decides every random draw")
    start: Instant = Field(
        parse_instant("2026-01-01T00:00:00Z"), description="UTC time of instant 0"
    )
    # The loader has dealt with these three by the time that the rest is validated.
    params: Table[Any] = Field(default_factory=dict, description="Values for `$(name)`")
    include: Any = Field(None, description="Files to build on: names, or `{file, params}`")
    scl: str | None = Field(None, description="An SCL file, relative to this one, to build on")

    network: NetworkSpec = Field(default_factory=NetworkSpec, description="The network")
    ieds: Items[IedSpec] = Field(default_factory=list, description="The devices")
    plant: Items[NodeSpec] = Field(
        default_factory=list, description="Physical things, named `plant/NAME` and reached by wire"
    )
    timeline: Items[ActionSpec] = Field(default_factory=list, description="What happens when")
    faults: Items[FaultSpec] = Field(default_factory=list, description="What goes wrong")
    define: Table[Condition] = Field(
        default_factory=dict, description="Named conditions, for use in later ones"
    )
    expect: Items[ExpectationSpec] = Field(default_factory=list, description="What must hold")
    report: ReportSpec = Field(default_factory=ReportSpec, description="What `--report` shows")
    verify: VerifySpec = Field(default_factory=VerifySpec, description="What a proof covers")
    replay: ReplaySpec | None = Field(None, description="Written by `verify --counterexample`")


def in_reading_order(document: Mapping[str, Any]) -> dict[str, Any]:
    """Its keys as the reference lists them. Includes leave them in any order."""
    return {key: None for key in ScenarioSpec.model_fields if key in document} | dict(document)
