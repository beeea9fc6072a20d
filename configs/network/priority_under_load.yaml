# Try: goosesim run network/priority_under_load --set priority=6
version: 1
name: Priority under load (fails on purpose)
description: >-
  Two file transfers at priority 4 overfill the trunk for 100 ms, beside a merging unit's samples.
  Two relays trip in the middle of that. PROT's trip has the load's priority, waits behind it and
  misses TT6. FAST's has priority 6, and waits for one frame at most on each link.
duration: 200 ms
include: {file: parts/trip.yaml, params: {priority: $(priority)}}

params:
  priority: 4  # of PROT's trip
  load: 60 Mbit/s  # of each transfer

network:
  rate: 100 Mbit/s
  switches:
    - {name: SW1, ieds: [PROT, FAST, MU, RECORDER1, RECORDER2]}
    - {name: SW2, ieds: [BAY, SERVER]}
  links:
    - {between: [SW1, SW2], delay: 1 us}
  sampled_values:
    - {name: MU01, ied: MU, to: BAY, vlan: 20, priority: 5}
  background:
    - {name: Files1, ied: RECORDER1, to: SERVER, rate: $(load), priority: 4, at: 20 ms, until: 120 ms}
    - {name: Files2, ied: RECORDER2, to: SERVER, rate: $(load), priority: 4, at: 20 ms, until: 120 ms}

ieds:
  - name: FAST
    ldevices:
      - inst: LD0
        nodes: [{name: PTRC1, data: {Tr.general: BOOLEAN, Tr.q: Quality}}]
        datasets: [{name: dsTrip, members: [PTRC1.Tr.general, PTRC1.Tr.q]}]
        gse_controls: [{name: gcbTrip, dataset: dsTrip, appid: 8002, vlan: 10, priority: 6}]
  - {name: BAY, subscribes: [FASTLD0/LLN0$GO$gcbTrip]}
  - {name: MU}
  - {name: RECORDER1}
  - {name: RECORDER2}
  - {name: SERVER}

timeline:
  - {at: 100 ms, set: {PROTLD0/PTRC1.Tr.general: true, FASTLD0/PTRC1.Tr.general: true}}

expect:
  - {name: The trip at priority $(priority) meets TT6, transfer: TT6, stream: PROTLD0/LLN0$GO$gcbTrip}
  - {name: The trip above the load meets TT6, transfer: TT6, stream: FASTLD0/LLN0$GO$gcbTrip}
