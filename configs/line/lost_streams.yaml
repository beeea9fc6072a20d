version: 1
name: A line that loses each kind of stream in turn
description: >-
  Two trains on a short line, whose streams are lost in turn. A train stops when it loses the zone
  controller, and when the zone controller loses it. The train behind keeps its distance from where
  it was last heard. A train does not open its doors at screen doors that the zone has lost.
duration: 330 s

params:
  cuts:
    - {ied: ZC, stream: S1ALD0/LLN0$GO$gcbReport, at: 0.5, until: 20}
    - {ied: T0, stream: ZCLD0/LLN0$GO$gcbT0, at: 75, until: 95}
    - {ied: ZC, stream: T0LD0/LLN0$GO$gcbReport, at: 120, until: 200}

include:
  - {file: line/parts/trains, params: {trains: 2, marks: [0, 1200]}}
  - {file: line/parts/wayside, params: {trains: 2, stations: 2}}
  - {file: line/parts/safety, params: {trains: 2, stations: 2}}

faults:
  - for_each: {cut: $(cuts)}
    kind: drop
    ied: $(cut.ied)
    stream: $(cut.stream)
    at: $(cut.at) s
    until: $(cut.until) s

define:
  # The zone controller's LGOS nodes watch T0, T1, S1A, ...
  zone_hears_T0: ZCLD0/LGOS1.St.stVal
  zone_hears_S1A: ZCLD0/LGOS3.St.stVal

expect:
  - name: T0 is told that the screen doors are lost
    reachable: ZCLD0/GAPC1.T0_Screen.stVal == bad and plant/S1A.position == open
  - name: It keeps its doors closed meanwhile
    never: plant/T0D.position != closed and not zone_hears_S1A
  - name: T0 raises its alarm when it loses the zone controller at speed
    reachable: T0LD0/ATP1.Alm.stVal and plant/T0.speed > 10
  - name: The zone controller loses T0 at speed
    reachable: not zone_hears_T0 and plant/T0.speed > 10
  - name: T0 is braked at once for either loss
    when: (T0LD0/ATP1.Alm.stVal or not zone_hears_T0) and plant/T0.speed > 0
    then: plant/T0.acceleration == -1.5
    within: 4 ms
  - name: Its brake stays on until it is at rest
    when: not T0LD0/ATP1.Brake.stVal
    then: plant/T0.speed == 0
    within: 0 s
  - name: T1 is stopped behind it
    reachable: T1LD0/ATP1.Urgent.stVal and plant/T1.speed == 0 and not zone_hears_T0
  - name: T0 goes on when it is heard again
    reachable: plant/T0.station == 2
