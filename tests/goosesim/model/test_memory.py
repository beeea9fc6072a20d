"""Small files that would grow past the memory allowed. The `limits` benchmark measures it."""

import pytest

import goosesim
from goosesim import InputError
from goosesim.format.yaml_tree import validation, yaml_reader
from tests.support import TRIP, extend, write

TAKERS = "ieds: [{for_each: {n: 1..1000}, name: B$(n), subscribes: [PROTLD0/LLN0$GO$gcbTrip]}]"


@pytest.mark.parametrize(
    ("extra", "most"),
    [
        (f"{TAKERS}\nfaults: [{{for_each: {{n: 1..200}}, kind: drop}}]", "pairs of a fault"),
        (
            f"{TAKERS}\nexpect: [{{for_each: {{n: 1..900}}, name: E$(n), transfer: 1 s}}]",
            "transfers to time",
        ),
    ],
)
def test_a_product_of_two_modest_numbers_is_refused_unless_more_is_allowed(
    extra, most, monkeypatch
):
    path = extend(TRIP, extra)
    with pytest.raises(InputError, match=f"limit of 1 GB.* {most}.*GOOSESIM_MEMORY_GB=2"):
        goosesim.load(path)
    monkeypatch.setenv("GOOSESIM_MEMORY_GB", "2")
    assert goosesim.load(path).name


def test_a_file_counts_each_time_that_it_is_included():
    write(f"params: {{p: {'x' * 2 * 10**6}}}\ndescription: $(p)", "part.yaml")
    with pytest.raises(InputError, match="limit of 2,000,000 keys and values"):
        goosesim.load(write(f"include: [{'part.yaml,' * 200}]"))


def test_a_long_list_is_refused_before_it_is_read_to_its_end(monkeypatch):
    monkeypatch.setattr(yaml_reader, "MAX_ENTRIES", 100)
    with pytest.raises(InputError, match=r":2: this is past the limit of 100 entries"):
        goosesim.load(write(f"name: x\nieds: [{'a,' * 101} }} not YAML"))


def test_of_very_many_errors_only_the_first_are_collected(monkeypatch):
    collected, refusal = [], validation._refusal

    def counting(model, document, errors):
        collected.append(len(errors))
        return refusal(model, document, errors)

    monkeypatch.setattr(validation, "_refusal", counting)
    text = "ieds:\n- name: A\n  subscribes:\n" + "  - a\n" * 30_000 + "  - []\n" * 90_000
    with pytest.raises(InputError, match=r"yaml:30004: subscribes: expected text"):
        goosesim.load(write(text))
    assert collected[0] <= 20_000
