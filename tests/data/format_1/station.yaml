# Format version 1, as users stored it. Never edit the files in this folder.
version: 1
name: Most of the format
description: Types, structures, repetition, machines, switches, traffic and faults
duration: 300 ms
seed: 5
start: 2026-03-01T12:00:00.5+01:00
params: {bays: 2}
include: [{file: bay.yaml, params: {count: $(bays)}}]

network:
  prp: true
  switches: [{name: SW, ieds: [PROT, BAY1, BAY2], latency: 7 us}]
  sampled_values: [{name: MU1, ied: PROT, until: 5 ms}]
  background: [{name: LOAD, ied: BAY1, rate: 1 Mbit/s, arrivals: periodic}]

plant:
  - {name: CT, data: {amps: {type: FLOAT32, value: 100}}}

ieds:
  - name: PROT
    mac: 02-00-00-00-00-01
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: 1000, delay: 20 ms +- 10 %}
            inputs: {current: plant/CT.amps}
          - name: GGIO1
            data:
              Pos.stVal: {type: Dbpos, value: off, fc: ST}
              Pos.q: {type: Quality, value: questionable+test, fc: ST}
              Pos.t: {type: Timestamp, value: 2026-01-01T00:00:00.25Z, fc: ST}
              Pos.d: {type: VisString64, value: not sent, fc: DC}
              Beh.stVal: {type: Enum, enum: {1: on, 5: off}, value: off}
              Row: {type: INT16, count: 3, value: [-1, 0x10, 300]}
              Id: {type: Octet6, value: 00FF10}
        datasets:
          - {name: ds, members: [PTOC1.Op.general, "GGIO1.Pos [ST]", GGIO1.Beh, GGIO1.Row, GGIO1.Id]}
        gse_controls:
          - {name: gcb, dataset: ds, appid: 0010, vlan: 10, priority: 6, conf_rev: 3, go_id: trip,
             gaps: [1, 1, 5 ms, 50], tal_factor: 3, first_sq_num: 1}
  - {name: BAY2, grace: 5 ms, accept_restart: true}

timeline:
  - {at: 100 ms, set: {plant/CT.amps: 5000}}
  - {at: 10 ms, every: 30 ms, until: 90 ms, toggle: PROTLD0/GGIO1.Pos.stVal}
  - {at: 250 ms, restart: PROT}

faults:
  - {kind: drop, ied: BAY1, at: 100 ms, count: 1}
  - {kind: loss, probability: 0.1, until: 50 ms}

define: {tripped: PROTLD0/PTOC1.Op.general}
expect:
  - {for_each: {n: 1..$(bays)}, name: Bay $(n) opens, when: tripped, within: 100 ms,
     then: BAY$(n)LD0/XCBR1.Pos.stVal == off}
  - {name: It trips, reachable: tripped}
report: {signals: [plant/CT.amps, BAY*/XCBR1.Pos.stVal]}
verify: {losses: 1, may_fail: [{ied: BAY2}]}
