import pytest

from goosesim import InputError
from goosesim.engines.sweep.grid import grid, parse_axes
from goosesim.engines.sweep.plan import plan_sweep
from tests.support import TRIP


def test_commas_inside_brackets_belong_to_the_value():
    axes = parse_axes(["faults = [], [{kind: drop, count: 2}]", "a=x == 1"])
    assert axes == {"faults": ["[]", "[{kind: drop, count: 2}]"], "a": ["x == 1"]}


@pytest.mark.parametrize(
    ("varied", "message"),
    [
        (["delay"], "expected PATH=A,B"),
        (["=1,2"], "expected PATH=A,B"),
        (["a=1,,2"], "a value is empty"),
        (["a=1,2,1"], "given twice"),
        (["a.0.b=1", "a[0].b=2"], "varied twice"),
        (["params.fixed=1,2"], "also given a fixed value"),
        ([f"a{n}=1,2" for n in range(40)], "past the limit of 10,000"),
    ],
)
def test_a_bad_grid_is_explained(varied, message):
    with pytest.raises(InputError, match=message):
        grid(parse_axes(varied, ["fixed"]))


def test_json_has_numbers_only_where_they_cannot_be_anything_else():
    sweep = plan_sweep(str(TRIP), runs=1, vary=["name=3,-0.50,1e-3,true,0010,1E10,4ms,-,nan"])
    names = [point["settings"]["name"] for point in sweep.to_json()["points"]]
    assert names == [3, -0.5, 0.001, True, "0010", "1E10", "4ms", "-", "nan"]
