version: 1
name: ATO drives too fast, and ATP stops the vehicle
description: >-
  ATO has been given too high a line speed, and the fans are strong enough to reach it. ATP stops
  the vehicle at 22 m/s, once in each direction, and then lets it go on.
duration: 135 s
seed: 1

include:
  - {file: aeromovel/parts/block, params: {length: 700, plan: [push_pull], step: 200 ms}}

plant:
  - {name: DUCT, settings: {fan_pressure: 7000}}
  - {name: VEHICLE, settings: {mass: 8000}}

ieds:
  - name: ATO
    ldevices: [{inst: LD0, nodes: [{name: GAPC1, settings: {line_speed: 30}}]}]

expect:
  - name: The vehicle never passes 22.2 m/s
    always: plant/VEHICLE.speed <= 22.2
  - for_each: {way: [[eastwards, ">"], [westwards, <]]}
    name: ATP brakes for overspeed $(way[0])
    reachable: ATPLD0/GAPC1.Cause.stVal == overspeed and plant/VEHICLE.velocity $(way[1]) 0
  - name: ATP does not brake under 22 m/s
    when: ATPLD0/GAPC1.Tr.general
    then: plant/VEHICLE.speed > 22
    within: 0 s
  - name: The brake stays on until the vehicle is at rest
    when: ATPLD0/GAPC1.Tr.general
    then: plant/VEHICLE.speed == 0
    within: 13 s
  - name: ATO takes both groups OFFLINE
    when: ATPLD0/GAPC1.Tr.general
    then: WGMPLD0/GAPC1.Mode.stVal == OFFLINE and EGMPLD0/GAPC1.Mode.stVal == OFFLINE
    within: 300 ms
  - name: The vehicle then finishes its trip
    reachable: ATOLD0/GAPC1.At.stVal == east
