"""The `report` key."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, WithJsonSchema, model_validator

from goosesim.errors import suggest
from goosesim.format.keys.fields import Condition, Items, Spec, Table
from goosesim.format.keys.lazy_validation import Deferred

_COLOURS = (
    *("none", "black", "white", "grey", "gray", "lightgrey", "lightgray", "silver", "red"),
    *("maroon", "orange", "gold", "yellow", "olive", "lime", "green", "teal", "cyan", "blue"),
    *("navy", "purple", "magenta", "pink", "brown"),
)
# The keys of a binding that hold a number, as an expression.
NUMBERS = ("x", "y", "rotate", "scale_x", "scale_y", "opacity", "spin", "flow")
EXPRESSIONS = ("when", "show", "value", *NUMBERS)


def _colour(given: str) -> str:
    if re.fullmatch(r"#([0-9A-Fa-f]{3,4}|[0-9A-Fa-f]{6}|[0-9A-Fa-f]{8})", given):
        return given
    if given.lower() in _COLOURS:
        return given.lower()
    advice = 'give a simple name such as red, or a code in quotes such as "#c62f2f"'
    raise ValueError(f"{given!r} is not a colour: {advice}{suggest(given, _COLOURS)}")


Colour = Annotated[
    str, AfterValidator(_colour), WithJsonSchema({"title": "colour", "type": "string"})
]
Expression = Annotated[str, WithJsonSchema({"title": "expression", "type": ["string", "number"]})]


class BindingSpec(Spec):
    """What an element of a drawing does. Of two that give it a colour or a text, the later wins."""

    element: str = Field(description="Its id, its label in Inkscape, or the words on it")
    when: Condition | None = Field(None, description="The other keys act only while this is true")
    show: Condition | None = Field(None, description="It is visible only while this is true")
    fill: Colour | None = Field(None, description="For its filled shapes")
    stroke: Colour | None = Field(None, description="For its lines")
    text: str | None = Field(None, description="Replaces its words")
    value: Expression | None = Field(None, description="Is written after `text`, with its unit")
    decimals: int | None = Field(None, ge=0, le=9, description="Of `value`. By default, 4 digits")
    x: Expression | None = Field(None, description="Moves it right, in the drawing's units")
    y: Expression | None = Field(None, description="Moves it down")
    rotate: Expression | None = Field(None, description="Turns it clockwise, in degrees")
    scale_x: Expression | None = Field(None, description="Multiplies its width")
    scale_y: Expression | None = Field(None, description="Multiplies its height")
    pivot: Literal["centre", "center", "left", "right", "top", "bottom"] | None = Field(
        None, description="The point that stays as it is turned or scaled. By default, its centre"
    )
    opacity: Expression | None = Field(None, description="From 0, unseen, to 1")
    spin: Expression | None = Field(None, description="Turns for each second of watching")
    flow: Expression | None = Field(
        None, description="Units by which its dashes advance in each second of watching"
    )

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not self.model_fields_set - {"element", "when", "decimals", "pivot"}:
            raise ValueError("it does nothing: add a key such as show, fill, value or x")
        return self


class DrawingSpec(Spec):
    """An SVG drawing that moves with the run."""

    name: str = Field(
        "", description="Its heading. A file that includes this one adds to it by name"
    )
    file: str | None = Field(None, description="The SVG file, relative to this one")
    svg: str | None = Field(None, description="The SVG itself, in place of `file`")
    copies: Table[str] = Field(
        default_factory=dict,
        description="For each new name, the element to copy. Its parts are named `NEW/PART`",
    )
    ieds: Table[str] = Field(
        default_factory=dict,
        description="The element at which each IED's frames start and end. "
        "By default, the one with its name",
    )
    bind: Items[BindingSpec] = Field(default_factory=list, description="What its elements do")
    optional: bool = Field(
        False, description="If it does not fit the scenario, it is left out and is no error"
    )

    @model_validator(mode="after")
    def _has_svg(self) -> Self:
        if not self.svg:
            raise ValueError("a drawing needs a `file`")
        return self


class ReportSpec(Spec):
    signals: Items[str] = Field(
        default_factory=list,
        description="References to draw, in order; `*` matches anything. By default, what changes",
    )
    drawings: Items[Annotated[DrawingSpec, Deferred(DrawingSpec)]] = Field(
        default_factory=list, description="The moving picture"
    )
