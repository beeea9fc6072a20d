# A standard block: a power train group at each station, W and E, the duct between them, and one
# vehicle. V1 and V5 serve the duct east of a group, and V4 and V0 the duct west of it.
params:
  length: 1000      # metres between the stations' marks
  plan: [push, pull, push_pull]
  step: 100 ms      # of the pneumatics
  stroke: 2 s +- 10 %
  grace: 1.6 s      # rides through two frames lost in a row
  throttled: true   # if not, the proportional valves are either open or closed
  on_motion: true   # whether to expect anything of the motion, which no proof can judge
  groups:
    - {name: W, end: west, request: West, segment: V1, vent: V5}
    - {name: E, end: east, request: East, segment: V4, vent: V0}
  wires:
    - {for_each: {port: [distance, velocity, acceleration]}, item: [$(port), VEHICLE.$(port)]}
    - for_each: {g: $(groups), port: [segment, vent]}
      item: [$(g.end)_$(port), "$(g.name)$(g[port]).position"]
    - for_each: {g: $(groups), v: [V2, V3, V6, V7]}
      item: [$(g.end)_$(v), $(g.name)$(v).position]
    - {for_each: {g: $(groups), v: [VP0, VP1]}, item: [$(g.end)_$(v), $(g.name)$(v).opening]}
    - {for_each: {g: $(groups)}, item: [$(g.end)_motor, $(g.name)MOTOR.state]}

include:
  - {file: aeromovel/drawings/block, params: {length: $(length)}}
  - for_each: {g: $(groups)}
    file: aeromovel/parts/group
    params:
      prefix: $(g.name)
      request: ATOLD0/GAPC1.$(g.request).stVal
      controller: reversible_group_controller
      stroke: $(stroke)
      grace: $(grace)

plant:
  - name: DUCT
    type: duct
    settings: {length: $(length), step: $(step)}
    inputs:
      for_each: {wire: $(wires)}
      entries: {"$(wire[0])": "plant/$(wire[1])"}
  - name: VEHICLE
    type: vehicle
    inputs:
      force: plant/DUCT.force
      brake: ATOLD0/GAPC1.Brake.mag.f
      emergency_brake: ATPLD0/GAPC1.Tr.general
  - for_each: {g: $(groups), v: [VP0, VP1]}
    if: $(throttled)
    name: $(g.name)$(v)
    settings: {leg: 10}

ieds:
  - for_each: {g: $(groups)}
    name: $(g.name)GMP
    ldevices: [{inst: LD0, nodes: [{name: GAPC1, inputs: {mirrored: ATOLD0/GAPC1.Mirrored.stVal}}]}]
  - for_each: {g: $(groups), v: [VP0, VP1]}
    if: $(throttled)
    name: $(g.name)$(v)
    ldevices: [{inst: LD0, nodes: [{name: KVLV1, inputs: {throttle: ATOLD0/GAPC1.Throttle.stVal}}]}]

  - name: ATS
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: shuttle_dispatcher
            settings: {plan: $(plan)}
            inputs: {at: ATOLD0/GAPC1.At.stVal}
        datasets: [{name: dsOrder, members: [GAPC1.Dest.stVal, GAPC1.Prop.stVal]}]
        gse_controls: [{name: gcbOrder, dataset: dsOrder, vlan: 1}]

  - name: ATO
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: vehicle_operation
            settings: {length: $(length)}
            inputs:
              distance: plant/VEHICLE.distance
              velocity: plant/VEHICLE.velocity
              acceleration: plant/VEHICLE.acceleration
              destination: ATSLD0/GAPC1.Dest.stVal
              propulsion: ATSLD0/GAPC1.Prop.stVal
              west: WGMPLD0/GAPC1.Mode.stVal
              east: EGMPLD0/GAPC1.Mode.stVal
              tripped: ATPLD0/GAPC1.Tr.general
        datasets:
          - name: dsDrive
            members: [GAPC1.West.stVal, GAPC1.East.stVal, GAPC1.Mirrored.stVal,
                      GAPC1.Throttle.stVal]
          - {name: dsReport, members: [GAPC1.At.stVal, GAPC1.Pos.mag.f, GAPC1.Phase.stVal]}
        gse_controls:
          - {name: gcbDrive, dataset: dsDrive, vlan: 1}
          - {name: gcbReport, dataset: dsReport, vlan: 1}

  - name: ATP
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: vehicle_protection
            settings: {length: $(length)}
            inputs:
              distance: plant/VEHICLE.distance
              velocity: plant/VEHICLE.velocity
              west_alarm: WGMPLD0/GAPC1.Alm.stVal
              east_alarm: EGMPLD0/GAPC1.Alm.stVal
              ats: ATSLD0/GAPC1.Dest.stVal
              ato: ATOLD0/GAPC1.Mirrored.stVal
        datasets: [{name: dsTrip, members: [GAPC1.Tr.general, GAPC1.Cause.stVal]}]
        gse_controls: [{name: gcbTrip, dataset: dsTrip, vlan: 1}]

expect:
  - if: $(on_motion)
    name: The vehicle stays within the block
    always: -20 < plant/VEHICLE.distance < $(length + 20)
  - for_each: {g: $(groups)}
    name: Neither side of the $(g.end) group is ever sealed
    never: >-
      plant/$(g.name)V1.position == closed and plant/$(g.name)V5.position == closed or
      plant/$(g.name)V4.position == closed and plant/$(g.name)V0.position == closed

report:
  signals: [ATSLD0/GAPC1.Prop.stVal, ATOLD0/GAPC1.Phase.stVal, WGMPLD0/GAPC1.Mode.stVal,
            EGMPLD0/GAPC1.Mode.stVal, plant/*MOTOR.state, ATOLD0/GAPC1.Throttle.stVal,
            plant/DUCT.*, plant/VEHICLE.speed, ATOLD0/GAPC1.Brake.mag.f, ATPLD0/GAPC1.Cause.stVal]
