"""`inspect` knows nothing of the scenario, and finds its faults in a tap's capture."""

import pytest

from goosesim.engines.inspection.analyser import inspect_capture
from tests.support import cli, cli_json, run
from tests.support.networks import EVERY_FAULT, NETWORKS, read_labels, trip

SIGNS = {
    "drop": "sq_num_gap",
    "loss": "sq_num_gap",
    "burst_loss": "sq_num_gap",
    "delay": "tal_overrun",
    "jitter": "out_of_order",
    "duplicate": "duplicate",
    "reorder": "out_of_order",
    "corrupt": "malformed",
    "link_down": "tal_overrun",
    "silence": "tal_overrun",
    "restart": "restart",
    "conf_rev": "conf_rev_changed",
    "nds_com": "nds_com",
    "st_num_jump": "st_num_gap",
    "second_publisher": "second_publisher",
}


def findings(path):
    run(path, pcap="tap.pcap", labels="tap.csv", tap="BAY")
    return [f for f in inspect_capture("tap.pcap").findings if f.severity != "info"]


@pytest.mark.parametrize("network", NETWORKS)
def test_a_healthy_network_gives_no_finding(network):
    assert findings(trip(network=NETWORKS[network])) == []


@pytest.mark.parametrize("network", ["bus", "switched"])
@pytest.mark.parametrize("fault", EVERY_FAULT, ids=lambda fault: fault["kind"])
def test_each_fault_is_found_at_a_frame_that_it_touched(fault, network):
    found = findings(trip(fault, network=NETWORKS[network]))
    frames = {finding.frame for finding in found if finding.kind == SIGNS[fault["kind"]]}
    labelled = {int(row["frame"]) for row in read_labels("tap.csv") if row["fault"] or row["after"]}
    assert frames & labelled, found


def test_the_failure_of_a_lan_is_found_though_nothing_was_lost():
    cli("run", "network/prp_failover", "--duration", "3s", "--pcap", "tap.pcap", "--tap", "BAY")
    found = cli_json("inspect", "tap.pcap")["findings"]
    assert {f["kind"] for f in found if f["severity"] != "info"} == {"redundancy_lost"}
