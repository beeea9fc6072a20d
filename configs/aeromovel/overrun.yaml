version: 1
name: The service brake fails, and ATP stops the vehicle
description: >-
  The service brake has failed, so ATO cannot stop at the east mark, and the emergency brake is
  worn. ATP still stops the vehicle within its limit of 15 m. ATS is then restarted, which calls the
  vehicle west, where the same happens.
duration: 115 s
seed: 1

include:
  - {file: aeromovel/parts/block, params: {length: 200, plan: [push_pull], step: 200 ms}}

plant:
  - {name: VEHICLE, settings: {service_brake: 0, emergency_brake: 1.4}}

timeline:
  - {at: 57 s, restart: ATS}

expect:
  - name: The vehicle stops within 15 m past a mark
    always: -15 <= plant/VEHICLE.distance <= 215
  - for_each: {way: [[east, ">"], [west, <]]}
    name: ATP brakes for an overrun at the $(way[0]) station
    reachable: ATPLD0/GAPC1.Cause.stVal == overrun and plant/VEHICLE.velocity $(way[1]) 0
  - name: The brake stays on until the vehicle is at rest
    when: ATPLD0/GAPC1.Tr.general
    then: plant/VEHICLE.speed == 0
    within: 9 s
