"""Numbers with a decimal comma or point. Whether 1,234 is one or a thousand is never guessed."""

import re
from collections.abc import Callable, Sequence
from operator import methodcaller

MARKS = {"comma": ",", "point": "."}
_NAMES = {mark: name for name, mark in MARKS.items()}
_OTHER = {",": ".", ".": ","}
# A number, and what follows it, such as an exponent or a unit.
_NUMBER = re.compile(r"([-+]?)([0-9.,]*[0-9][.,]?)(.*)", re.DOTALL)
_SPACED = re.compile(
    r"(?<![0-9.,])[1-9][0-9]{0,2}(?:[ \u00a0\u202f\u2009'\u2019][0-9]{3})+(?![0-9])"
)
_GROUPED = {
    decimal: re.compile(rf"[1-9][0-9]{{0,2}}(?:\{group}[0-9]{{3}})+(?:\{decimal}[0-9]*)?")
    for decimal, group in _OTHER.items()
}
_THOUSANDS = re.compile(r"[0-9][ '][0-9]|[.,][0-9]*[.,]")
_USUAL = {",": ".", ";": ","}  # the decimal mark that goes with a delimiter
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def number_reader(
    cells: Sequence[str], delimiter: str, decimal: str | None
) -> Callable[[str], str]:
    """Gives a cell a decimal point, and no marks between thousands. It raises ValueError.

    `cells` are all of a file's that hold numbers, and show how it writes them. `decimal` is the
    mark, if the user has said which it is.
    """
    text = "\n".join(cells)
    mark = "," if "," in text else "."
    # Most files have one mark and no thousands, and are read several times as fast.
    if text.isascii() and _OTHER[mark] not in text and not _THOUSANDS.search(text):
        digits = (number[1] for number in map(_split, cells) if number)
        shown = (mark in each and not _EITHER_WAY.fullmatch(each) for each in digits)
        if decimal == mark or (not decimal and (_USUAL.get(delimiter) == mark or any(shown))):
            return methodcaller("replace", mark, ".")
    return _Numbers(cells, delimiter, decimal).plain


class _Numbers:
    def __init__(self, cells: Sequence[str], delimiter: str, decimal: str | None) -> None:
        self._cells, self._delimiter, self._stated = cells, delimiter, decimal
        self._shown: tuple[set[str], set[str]] | None = None

    def plain(self, cell: str) -> str:
        if not (number := _split(cell)):
            return cell
        sign, digits, rest = number
        if "," not in digits and "." not in digits:
            return sign + digits + rest
        if self._stated:
            decimal = self._stated
        else:
            decimal = self._settle(digits) if _EITHER_WAY.fullmatch(digits) else _mark_of(digits)
        if _OTHER[decimal] in digits and not _GROUPED[decimal].fullmatch(digits):
            raise ValueError(f"{cell[:40]!r} is not a number with a decimal {_NAMES[decimal]}")
        return sign + digits.replace(_OTHER[decimal], "").replace(decimal, ".") + rest

    def _settle(self, digits: str) -> str:
        """The decimal mark, for a number such as 1,234."""
        mark, (decimals, groups) = digits[-4], self._evidence()
        usual = _USUAL.get(self._delimiter)
        if mark not in groups and (decimals == {mark} or (not decimals and mark == usual)):
            return mark
        if mark in groups and mark not in decimals:
            return _OTHER[mark]
        readings = f"{digits.replace(',', '.')} or {digits.replace(mark, '')}"
        raise ValueError(
            f"{digits!r} is ambiguous: it could be {readings}. "
            "Say `decimal: point` or `decimal: comma` beside `csv`"
        )

    def _evidence(self) -> tuple[set[str], set[str]]:
        """The marks that some cell shows to be decimal, and to stand between thousands."""
        if self._shown is None:
            self._shown = decimals, groups = set[str](), set[str]()
            for number in filter(None, map(_split, self._cells)):
                digits = number[1]
                if ("," in digits or "." in digits) and not _EITHER_WAY.fullmatch(digits):
                    decimals.add(mark := _mark_of(digits))
                    groups.update(_OTHER[mark] if _GROUPED[mark].fullmatch(digits) else "")
        return self._shown


def _split(cell: str) -> tuple[str, str, str] | None:
    if not cell.isascii() or " " in cell or "'" in cell:
        cell = _SPACED.sub(lambda found: re.sub(r"\D", "", found[0]), cell).replace("\u2212", "-")
    found = _NUMBER.fullmatch(cell)
    return (found[1], found[2], found[3]) if found else None


def _mark_of(digits: str) -> str:
    """The decimal mark of a number that shows it: the last, unless that comes more than once."""
    last = "," if digits.rfind(",") > digits.rfind(".") else "."
    return _OTHER[last] if digits.count(last) > 1 else last
