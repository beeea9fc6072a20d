"""A station on the power network: 50 buses and 50 IEDs, through a minute with ten faults."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

# Eight feeders of six sections. Each section's relay blocks the one before it, and recloses once.
STATION = """
duration: 60 s
params:
  faults: [[1, 6], [2, 3], [3, 1], [4, 5], [5, 2], [6, 4], [7, 6], [8, 1], [1, 2], [2, 6]]
plant:
  - name: Grid
    type: power_network
    settings:
      buses:
        - {name: HV, kv: 110}
        - {name: Main, kv: 20}
        - {for_each: {f: 1..8, s: 1..6}, name: B$(f)$(s), kv: 20}
      sources: [{name: Supply, bus: HV, short_circuit_mva: 3000}]
      transformers: [{name: T, from: HV, to: Main, mva: 63, uk_percent: 14}]
      lines:
        - {for_each: {f: 1..8}, name: L$(f)1, from: Main, to: B$(f)1, km: 2, r: 0.2, x: 0.35}
        - for_each: {f: 1..8, s: 2..6}
          name: L$(f)$(s)
          from: B$(f)$(s - 1)
          to: B$(f)$(s)
          km: 2
          r: 0.2
          x: 0.35
      loads: [{for_each: {f: 1..8, s: 1..6}, name: P$(f)$(s), bus: B$(f)$(s), mw: 0.7, mvar: 0.2}]
      breakers:
        - {name: QH, from: HV, to: T}
        - {name: QM, from: T, to: Main}
        - {for_each: {f: 1..8}, name: Q$(f)1, from: Main, to: L$(f)1}
        - {for_each: {f: 1..8, s: 2..6}, name: Q$(f)$(s), from: B$(f)$(s - 1), to: L$(f)$(s)}
      faults:
        - for_each: {n: 0..9}
          name: F$(n)
          at: "L$(faults[n][0])$(faults[n][1])"
          kind: $('earth' if n % 2 else 'three_phase')
          transient: $(n % 3 != 2)
    inputs:
      for_each: {q: [H, M, SECTIONS]}
      entries: {Q$(q): R$(q)LD0/XCBR1.Pos.stVal}
ieds:
  - for_each: {q: [H, M]}
    name: R$(q)
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: "$(400 if q == 'H' else 2200)", curve: iec_very_inverse}
            inputs: {current: plant/Grid.Q$(q).current}
          - {name: XCBR1, type: breaker, inputs: {trip: PTOC1.Op.general}}
        datasets: [{name: ds, members: [PTOC1.Str.general, XCBR1.Pos.stVal]}]
        gse_controls: [{name: gcb, dataset: ds}]
  - for_each: {f: 1..8, s: 1..6}
    name: R$(f)$(s)
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: 400, curve: iec_standard_inverse, tms: 0.05}
            inputs: {current: plant/Grid.Q$(f)$(s).current}
          - {name: PTRC1, type: trip_conditioning, inputs: {overcurrent: PTOC1.Op.general}}
          - name: RREC1
            type: auto_reclose
            inputs: {start: PTRC1.Op.general, position: XCBR1.Pos.stVal}
          - name: XCBR1
            type: breaker
            inputs: {trip: PTRC1.Tr.general, close: RREC1.OpCls.general}
        datasets: [{name: ds, members: [PTOC1.Str.general, PTRC1.Tr.general, XCBR1.Pos.stVal]}]
        gse_controls: [{name: gcb, dataset: ds}]
timeline:
  - {for_each: {n: 0..9}, at: $(3 + 5 * n) s, set: {plant/Grid.F$(n).applied: true}}
expect:
  - for_each: {n: 0..9}
    name: Fault $(n) is cleared by its own breaker
    when: plant/Grid.F$(n).current > 0
    then: "not plant/Grid.F$(n).live and R$(faults[n][0])$(faults[n][1])LD0/PTRC1.Tr.general"
    within: 500 ms
  - {name: The station stays live, always: plant/Grid.Main.live}
"""
BLOCKING = """
include: station.yaml
ieds:
  - for_each: {f: 1..8, s: 1..5}
    name: R$(f)$(s)
    ldevices:
      - inst: LD0
        nodes: [{name: PTOC1, inputs: {block: R$(f)$(s + 1)LD0/PTOC1.Str.general}}]
"""


def measure() -> Iterator[Figure]:
    sections = ", ".join(f"{feeder}{section}" for feeder in range(1, 9) for section in range(1, 7))
    Path("station.yaml").write_text(STATION.replace("SECTIONS", sections))
    Path("blocking.yaml").write_text(BLOCKING)
    run = cost(*GOOSESIM, "run", "blocking.yaml", "--quiet", "--json", "run.json")
    result = json.loads(Path("run.json").read_text())
    cleared = sum(e["exercised"] for e in result["expectations"] if e["name"].startswith("Fault"))
    yield Figure(
        f"50 buses and {len(result['streams'])} IEDs for a minute, with {cleared} faults",
        f"{result['frames']:,} frames in {run.seconds:.1f} s",
    )
