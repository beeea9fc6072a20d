version: 1
name: CBTC that loses each kind of stream in turn
description: >-
  While it runs, the train loses the zone controller, then the zone controller loses the train, and
  then the train loses its own doors. Each time it is braked, and afterwards it goes on.
duration: 330 s

params:
  cuts:
    - {ied: T0, watch: LGOS1, stream: ZCLD0/LLN0$GO$gcbT0, at: 70, name: The train loses the zone}
    - {ied: ZC, watch: LGOS1, stream: T0LD0/LLN0$GO$gcbReport, at: 125, name: The zone loses the train}
    - {ied: T0, watch: LGOS2, stream: T0DLD0/LLN0$GO$gcbReport, at: 180, name: The train loses its doors}

include:
  - {file: cbtc/parts/line, params: {trains: 1, marks: [0, 2284]}}

faults:
  - for_each: {cut: $(cuts)}
    kind: drop
    ied: $(cut.ied)
    stream: $(cut.stream)
    at: $(cut.at) s
    until: $(cut.at + 25) s

expect:
  - for_each: {cut: $(cuts)}
    name: $(cut.name) at speed
    reachable: not $(cut.ied)LD0/$(cut.watch).St.stVal and plant/T0.speed > 10
  - for_each: {cut: $(cuts)}
    name: $(cut.name), and its protection brakes at once
    when: not $(cut.ied)LD0/$(cut.watch).St.stVal and plant/T0.speed > 0
    then: T0LD0/VATP1.Brake.stVal and plant/T0.acceleration < 0
    within: 4 ms
  - name: The train goes on to the next station
    reachable: plant/T0.station == 2
