"""However a run is cut up or changed, a scenario that is run whole gives the very same bytes."""

import random
from pathlib import Path

import pytest

import goosesim
from tests.support import MS, TRIP, TRIP_STREAM, extend, write

TRIPPED = "PROTLD0/PTRC1.Tr.general"
SEEN = "BAYLD0/GGIO1.Ind1.stVal"

# Every IED publishes what it hears, so whatever befalls a frame shows in later frames.
RING = """
params: {network: {}}
duration: 3 s
network: $(network)
ieds:
  - for_each: {n: 0..2}
    name: I$(n)
    ldevices:
      - inst: LD0
        nodes:
          - {name: GGIO1, data: {In.stVal: BOOLEAN, In.q: Quality}}
          - {name: GGIO2, type: follower, inputs: {in: I$((n + 1) % 3)LD0/GGIO1.In.stVal}}
        datasets:
          - name: ds
            members: [GGIO1.In.stVal, GGIO1.In.q, GGIO2.Ind1.stVal, LGOS1.St.stVal]
        gse_controls: [{name: gcb, dataset: ds, min_time: 2 ms, max_time: 100 ms}]
timeline:
  - {at: 20 ms, every: 60 ms, toggle: I0LD0/GGIO1.In.stVal}
  - {at: 100 ms, toggle: I1LD0/GGIO1.In.stVal}
"""
NETWORKS = {
    "bus": {"vlans": [{"id": 0, "delay": "4 ms"}]},
    "instant bus": {"vlans": [{"id": 0, "delay": "0 s"}]},
    "switch": {
        "rate": "1 Mbit/s",
        "switches": [{"name": "S"}],
        "links": [{"between": [f"I{n}", "S"]} for n in range(3)],
    },
}
FAULTS = [
    {"kind": "loss", "probability": 0.5},
    {"kind": "drop", "count": 2},
    {"kind": "burst_loss", "enter": 0.3, "leave": 0.3},
    {"kind": "jitter", "delay": "9 ms"},
    {"kind": "duplicate"},
    {"kind": "reorder", "probability": 0.4},
    {"kind": "corrupt", "probability": 0.2},
    {"kind": "link_down", "ied": "I1"},
    {"kind": "silence"},
    {"kind": "restart"},
    {"kind": "conf_rev"},
    {"kind": "st_num_jump"},
    {"kind": "second_publisher", "st_num": 500},
]


def same(first, second):
    return Path(first).read_bytes() == Path(second).read_bytes()


def ring(network):
    return goosesim.load(write(RING), set={"network": NETWORKS[network]})


def meddle(run, chance):
    ied = f"I{chance.randrange(3)}"
    stream, signal = f"{ied}LD0/LLN0$GO$gcb", f"{ied}LD0/GGIO1.In"
    match chance.randrange(9):
        case 0 | 1:
            run.toggle(f"{signal}.stVal")
        case 2:
            run.set({f"{signal}.q": chance.choice(["good", "good", "invalid"])})
        case 3:
            chance.choice([run.enable, run.enable, run.disable])(stream)
        case 4:
            run.restart(ied)
        case 5 | 6:
            run.add_fault(
                chance.choice(FAULTS), stream=stream, lasting=chance.choice([None, "20 ms"])
            )
        case _ if run.faults():
            run.end_fault(chance.choice(list(run.faults())))


@pytest.mark.parametrize("network", NETWORKS)
def test_a_stepped_run_is_the_whole_one(network):
    scenario, chance = ring(network), random.Random(1)
    whole = scenario.run(pcap="whole.pcap", events="whole.jsonl")
    with scenario.start(pcap="cut.pcap", events="cut.jsonl") as run:
        while run.now_ns < 2500 * MS:
            run.advance(chance.choice(["0 s", "1 ns", "2 ms", "4 ms", "20 ms", "77 us"]))
            run.run_until("I2LD0/GGIO2.Ind1.stVal", within="10 ms")
        run.advance()
    assert same("whole.pcap", "cut.pcap") and same("whole.jsonl", "cut.jsonl")
    assert run.result().to_json() == whole.to_json()


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("seed", range(12))
def test_what_was_saved_gives_the_same_frames(network, seed):
    chance = random.Random(seed)

    def process():
        while True:
            yield run.env.timeout(chance.choice([0, 20, 40, 60]) * MS)
            meddle(run, chance)

    def on_event(event):
        if event["kind"] == "receive" and event["t_ns"] and chance.random() < 0.03:
            meddle(run, chance)

    tap = "I0" if seed % 2 else None
    with ring(network).start(pcap="hand.pcap", tap=tap, seed=seed, on_event=on_event) as run:
        run.env.process(process())
        for _ in range(60):
            meddle(run, chance)
            if chance.random() < 0.3:
                run.run_until("I2LD0/GGIO2.Ind1.stVal", within="20 ms")
            else:
                run.advance(chance.choice(["0 s", "2 ms", "4 ms", "20 ms", "40 ms"]))
        meddle(run, chance)
    run.save("saved.yaml")
    again = goosesim.load("saved.yaml").run(pcap="again.pcap", tap=tap)
    assert same("hand.pcap", "again.pcap")
    assert again.to_json()["subscriptions"] == run.result().to_json()["subscriptions"]


@pytest.mark.parametrize("at", ["0 s", "1 s", "2.5 s"])
def test_set_is_the_timeline_entry(at):
    values = {TRIPPED: at != "2.5 s"}
    extra = f"timeline: [{{at: {at}, set: {values}}}]"
    goosesim.load(extend(TRIP, extra)).run(pcap="written.pcap")
    with goosesim.load(TRIP).start(pcap="set.pcap") as run:
        run.advance(at)
        run.set(values)
        run.advance()
    assert same("written.pcap", "set.pcap")


@pytest.mark.parametrize("at", ["0 s", "1.001 s"])
@pytest.mark.parametrize("kind", ["drop", "silence", "restart", "link_down"])
def test_a_fault_on_a_stream_that_nothing_disturbed_is_the_written_one(kind, at):
    fault = {"kind": kind, "stream": TRIP_STREAM, "until": "4.5 s"}
    scenario = goosesim.load(TRIP, set={"faults": [fault | {"at": at}]})
    written = scenario.run(pcap="written.pcap", tap="BAY", labels="written.csv")
    with goosesim.load(TRIP).start(pcap="added.pcap", tap="BAY", labels="added.csv") as run:
        run.advance(at)
        run.add_fault(fault)
        run.advance()
    assert same("written.pcap", "added.pcap") and same("written.csv", "added.csv")
    assert run.result().to_json() == written.to_json() and not written.passed
