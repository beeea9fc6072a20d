"""The types of what the calls return, and of its parts. They are to be read, and not made."""

from typing import TYPE_CHECKING

from goosesim.late_names import late_names

if TYPE_CHECKING:
    from goose.values import Value
    from goosesim.api.station import Signal, Station, Stream
    from goosesim.engines.checking.result import Survey
    from goosesim.engines.comparison.result import Comparison, Revision
    from goosesim.engines.inspection.counters import Change
    from goosesim.engines.inspection.result import Inspection, StateChange, StreamReport
    from goosesim.engines.inspection.rules.verdict import CaptureVerdict
    from goosesim.engines.inspection.sample_report import SampledStream
    from goosesim.engines.live.listener import LiveInspection
    from goosesim.engines.live.playback import PlaybackResult
    from goosesim.engines.live.replay.plan import ReplayPlan
    from goosesim.engines.live.replay.sender import Replay
    from goosesim.engines.live.result import LiveResult, Wire
    from goosesim.engines.simulation.event_log import Record
    from goosesim.engines.simulation.result import Result, SubscriptionResult, Verdict
    from goosesim.engines.simulation.status import StreamStatus
    from goosesim.engines.simulation.transfer_times import TransferTimes
    from goosesim.engines.sweep.result import Point, Sweep
    from goosesim.engines.sweep.totals import ExpectationTally
    from goosesim.engines.synthesis.automaton import Size
    from goosesim.engines.synthesis.result import Synthesis
    from goosesim.engines.verification.found import Found
    from goosesim.engines.verification.proof import Judgement, Proof, Status
    from goosesim.engines.verification.stand_ins.result import Standing, StandInResult
    from goosesim.engines.verification.witness import Witness
    from goosesim.export.convert import Conversion
    from goosesim.findings import Finding, Severity

__all__ = [
    "CaptureVerdict",
    "Change",
    "Comparison",
    "Conversion",
    "ExpectationTally",
    "Finding",
    "Found",
    "Inspection",
    "Judgement",
    "LiveInspection",
    "LiveResult",
    "PlaybackResult",
    "Point",
    "Proof",
    "Record",
    "Replay",
    "ReplayPlan",
    "Result",
    "Revision",
    "SampledStream",
    "Severity",
    "Signal",
    "Size",
    "StandInResult",
    "Standing",
    "StateChange",
    "Station",
    "Status",
    "Stream",
    "StreamReport",
    "StreamStatus",
    "SubscriptionResult",
    "Survey",
    "Sweep",
    "Synthesis",
    "TransferTimes",
    "Value",
    "Verdict",
    "Wire",
    "Witness",
]

_HOMES = {
    "CaptureVerdict": "goosesim.engines.inspection.rules.verdict",
    "Change": "goosesim.engines.inspection.counters",
    "Comparison": "goosesim.engines.comparison.result",
    "Conversion": "goosesim.export.convert",
    "Record": "goosesim.engines.simulation.event_log",
    "ExpectationTally": "goosesim.engines.sweep.totals",
    "Finding": "goosesim.findings",
    "Found": "goosesim.engines.verification.found",
    "Inspection": "goosesim.engines.inspection.result",
    "Judgement": "goosesim.engines.verification.proof",
    "LiveInspection": "goosesim.engines.live.listener",
    "LiveResult": "goosesim.engines.live.result",
    "PlaybackResult": "goosesim.engines.live.playback",
    "Point": "goosesim.engines.sweep.result",
    "Proof": "goosesim.engines.verification.proof",
    "Replay": "goosesim.engines.live.replay.sender",
    "ReplayPlan": "goosesim.engines.live.replay.plan",
    "Result": "goosesim.engines.simulation.result",
    "Revision": "goosesim.engines.comparison.result",
    "SampledStream": "goosesim.engines.inspection.sample_report",
    "Severity": "goosesim.findings",
    "Size": "goosesim.engines.synthesis.automaton",
    "StandInResult": "goosesim.engines.verification.stand_ins.result",
    "Standing": "goosesim.engines.verification.stand_ins.result",
    "StateChange": "goosesim.engines.inspection.result",
    "Status": "goosesim.engines.verification.proof",
    "StreamReport": "goosesim.engines.inspection.result",
    "StreamStatus": "goosesim.engines.simulation.status",
    "Station": "goosesim.api.station",
    "Signal": "goosesim.api.station",
    "Stream": "goosesim.api.station",
    "SubscriptionResult": "goosesim.engines.simulation.result",
    "Survey": "goosesim.engines.checking.result",
    "Sweep": "goosesim.engines.sweep.result",
    "Synthesis": "goosesim.engines.synthesis.result",
    "TransferTimes": "goosesim.engines.simulation.transfer_times",
    "Value": "goose.values",
    "Verdict": "goosesim.engines.simulation.result",
    "Wire": "goosesim.engines.live.result",
    "Witness": "goosesim.engines.verification.witness",
}

if not TYPE_CHECKING:  # or else a type checker would take any misspelt name
    __getattr__, __dir__ = late_names(__name__, _HOMES)
