"""A `q` less all that an input takes no heed of, which would only add states to a proof."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from goose.basic_types import BasicType, QualityType
from goose.data import Kind
from goose.values import Quality
from goosesim.model.modes import TEST_BIT


@dataclass(frozen=True)
class HeededQuality(BasicType):
    """Takes `questionable` for good. So a lost stream makes no difference to it."""

    def coerce(self, value: Any) -> Quality:
        return _reduced(value, "good")


@dataclass(frozen=True)
class StrictQuality(QualityType):
    """For an input that refuses `questionable`."""

    def coerce(self, value: Any) -> Quality:
        return _reduced(value, "questionable")


HEEDED = HeededQuality("Quality", Kind.BIT_STRING, Quality(), 3)
STRICT = StrictQuality("Quality", Kind.BIT_STRING, Quality(), 3)


@lru_cache(256)
def _reduced(quality: Quality, for_questionable: str) -> Quality:
    validity = {"good": "good", "questionable": for_questionable}.get(quality.validity, "invalid")
    return Quality(Quality.parse(validity).bits | quality.bits & TEST_BIT)
