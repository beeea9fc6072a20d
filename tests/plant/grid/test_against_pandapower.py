"""Networks are described once, and built for both solvers."""

import copy
import math
from functools import cache

import pandapower as pp
import pytest
from pandapower.shortcircuit import calc_sc

from plant import Rig
from plant.grid.network import PowerNetwork

pytestmark = pytest.mark.filterwarnings("ignore:::pandapower", "ignore:::pandas")


def line(name, start, end, km, **more):
    constants = {"r": 0.16, "x": 0.12, "c": 270, "r0": 0.7, "x0": 0.45, "c0": 250}
    return {"name": name, "from": start, "to": end, "km": km, **constants, **more}


def transformer(name, start, end, mva, uk, **more):
    rating = {"mva": mva, "uk_percent": uk, "ur_percent": 0.4, "vector_group": "Dyn5"}
    return {"name": name, "from": start, "to": end, **rating, **more}


RADIAL = {
    "buses": [
        {"name": name, "kv": kv}
        for name, kv in {"HV": 110, "A": 20, "B": 20, "C": 20, "D": 20, "LV": 0.4}.items()
    ],
    "sources": [{"name": "S", "bus": "HV", "short_circuit_mva": 2500, "z0_to_z1": 1.5}],
    "transformers": [
        transformer("T1", "HV", "A", 40, 14, to_kv=21),
        transformer("T2", "C", "LV", 0.63, 6, ur_percent=1.1),
    ],
    "lines": [line("AB", "A", "B", 4), line("BC", "B", "C", 7, x=0.37), line("AD", "A", "D", 2.5)],
    "loads": [
        {"name": "PB", "bus": "B", "mw": 4, "mvar": 1.5},
        {"name": "PD", "bus": "D", "mw": 6, "mvar": 2, "constant": "impedance"},
        {"name": "PLV", "bus": "LV", "mw": 0.4, "mvar": 0.1},
    ],
    "breakers": [{"name": "Q1", "from": "A", "to": "AB"}],
}
MESHED = copy.deepcopy(RADIAL)
MESHED["buses"] += [{"name": "HV2", "kv": 110}, {"name": "E", "kv": 20}]
MESHED["sources"] += [{"name": "S2", "bus": "HV2", "short_circuit_mva": 900, "per_unit": 1.02}]
MESHED["transformers"] += [transformer("T3", "HV2", "E", 25, 11, to_kv=21, to_neutral_ohms=12)]
MESHED["lines"] += [line("DC", "D", "C", 6), line("EB", "E", "B", 3), line("EC", "E", "C", 9)]
MESHED["breakers"] += [{"name": "Q2", "from": "DC", "to": "C"}]

CASES = {"radial": (RADIAL, ()), "meshed": (MESHED, ()), "opened": (MESHED, ("Q1",))}
cases = pytest.mark.parametrize("case", CASES)


def ours(case, **fault):
    network, opened = CASES[case]
    machine = PowerNetwork(**network, faults=[{"name": "F", **fault}] if fault else [])
    inputs = {q["name"]: "off" if q["name"] in opened else "on" for q in network["breakers"]}
    return Rig(machine, **inputs, **({"F.applied": True} if fault else {})).outputs


@cache
def theirs(case):
    """Built once, since that takes pandapower longer than to solve it."""
    (network, opened), net = CASES[case], pp.create_empty_network()
    kv = {bus["name"]: bus["kv"] for bus in network["buses"]}
    at = {name: pp.create_bus(net, kv[name], name=name) for name in kv}
    for s in network["sources"]:
        fault = {"rx_max": 0.1, "x0x_max": s.get("z0_to_z1", 1), "r0x0_max": 0.1}
        pp.create_ext_grid(
            net, at[s["bus"]], s.get("per_unit", 1), s_sc_max_mva=s["short_circuit_mva"], **fault
        )
    for t in network["transformers"]:
        pp.create_transformer_from_parameters(
            *(net, at[t["from"]], at[t["to"]], t["mva"], kv[t["from"]]),
            *(t.get("to_kv", kv[t["to"]]), t["ur_percent"], t["uk_percent"], 0, 0),
            shift_degree=150,
            vector_group="Dyn",
            vk0_percent=t["uk_percent"],
            vkr0_percent=t["ur_percent"],
            mag0_percent=1e6,
            mag0_rx=0,
            si0_hv_partial=0.9,
            rn_ohm=t.get("to_neutral_ohms", 0),
        )
    lines = {
        n["name"]: pp.create_line_from_parameters(
            *(net, at[n["from"]], at[n["to"]], n["km"], n["r"], n["x"], n["c"], 1),
            r0_ohm_per_km=n["r0"],
            x0_ohm_per_km=n["x0"],
            c0_nf_per_km=n["c0"],
        )
        for n in network["lines"]
    }
    for p in network["loads"]:
        share = 100 * ("constant" in p)
        kind = {"const_z_p_percent": share, "const_z_q_percent": share}
        pp.create_load(net, at[p["bus"]], p["mw"], p["mvar"], **kind)
    for q in network["breakers"]:
        if q["name"] in opened:
            pp.create_switch(net, at[q["from"]], lines[q["to"]], "l", closed=False)
    return net


def column(outputs, case, kind, name):
    return [outputs[f"{item['name']}.{name}"] for item in CASES[case][0][kind]]


def near(kilo, floor=0.05):
    return pytest.approx([1000 * value for value in kilo], rel=0.01, abs=floor)


@cases
def test_load_flow(case):
    outputs, net = ours(case), theirs(case)
    pp.runpp(net, calculate_voltage_angles=True, numba=False)
    volts = 1000 * net.res_bus.vm_pu * net.bus.vn_kv
    assert column(outputs, case, "buses", "voltage") == pytest.approx(list(volts), rel=1e-4)
    assert column(outputs, case, "lines", "current") == near(net.res_line.i_from_ka)
    assert column(outputs, case, "lines", "to_current") == near(net.res_line.i_to_ka)
    assert column(outputs, case, "transformers", "current") == near(net.res_trafo.i_hv_ka)
    assert column(outputs, case, "transformers", "to_current") == near(net.res_trafo.i_lv_ka)
    assert [outputs["Q1.current"]] == near([net.res_line.i_from_ka[0]])
    last = net.res_line.iloc[-1]
    lag = math.degrees(math.atan2(last.q_from_mvar, last.p_from_mw))
    assert column(outputs, case, "lines", "angle")[-1] == pytest.approx(lag, abs=0.2)


@cases
@pytest.mark.parametrize(("kind", "their_kind"), [("three_phase", "3ph"), ("earth", "1ph")])
def test_a_fault_at_each_bus(case, kind, their_kind):
    net = theirs(case)
    calc_sc(net, fault=their_kind, case="max")
    faults = [ours(case, at=bus["name"], kind=kind) for bus in CASES[case][0]["buses"]]
    assert [outputs["F.current"] for outputs in faults] == near(net.res_bus_sc.ikss_ka)


@cases
def test_the_shares_of_the_lines_in_a_fault_through_a_resistance(case):
    outputs, net = ours(case, at="C", ohms=2), theirs(case)
    calc_sc(net, bus=3, case="max", r_fault_ohm=2, branch_results=True)
    assert column(outputs, case, "lines", "current") == near(net.res_line_sc.ikss_ka)
