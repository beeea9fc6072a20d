# Stand-ins for the two groups of aeromovel/parts/block, and for its vehicle, duct and ATO.
params:
  halt: true        # whether the block has aeromovel/parts/halt
  groups:
    - {name: W, end: west, request: West, segment: V1, pushes_mirrored: false}
    - {name: E, end: east, request: East, segment: V4, pushes_mirrored: true}

ieds:
  - for_each: {g: $(groups)}
    name: $(g.name)GMP
    ldevices:
      - inst: LD0
        nodes:
          - name: FAN1
            type: draught
            inputs:
              run: GAPC1.Run.stVal
              motor: plant/$(g.name)MOTOR.state
              segment: plant/$(g.name)$(g.segment).position
              blowing: $(g.name)V2LD0/KVLV1.Pos.stVal
              sucking: $(g.name)V6LD0/KVLV1.Pos.stVal

plant:
  # A stand-in in ATO's IED would hear ATP through GOOSE, but the brake is on a wire.
  - {name: BRAKE, type: follower, inputs: {in: ATPLD0/GAPC1.Tr.general}}

verify:
  stand_ins:
    - for_each: {g: $(groups)}
      name: $(g.end)_group
      replaces: [$(g.name)GMPLD0/GAPC1, $(g.name)GMPLD0/FAN1, $(g.name)V*, $(g.name)MOTOR, plant/$(g.name)*]
      type: group_stand_in
      real: {controller: $(g.name)GMPLD0/GAPC1, valve: plant/$(g.name)V1}
      inputs:
        request: ATOLD0/GAPC1.$(g.request).stVal
        if: $(halt)
        entries: {halt: ATOLD0/GAPC1.Halt.stVal}
      outputs:
        Mode.stVal: $(g.name)GMPLD0/GAPC1.Mode.stVal
        Alm.stVal: $(g.name)GMPLD0/GAPC1.Alm.stVal
        Blows.stVal: $(g.name)GMPLD0/FAN1.Blows.stVal
        Sucks.stVal: $(g.name)GMPLD0/FAN1.Sucks.stVal
        Turns.stVal: $(g.name)GMPLD0/FAN1.Turns.stVal
      context:
        type: group_orders
        settings: {pushes_mirrored: $(g.pushes_mirrored)}
        outputs:
          request: ATOLD0/GAPC1.$(g.request).stVal
          mirrored: ATOLD0/GAPC1.Mirrored.stVal
          halt: ATOLD0/GAPC1.Halt.stVal

    - name: vehicle
      replaces: [ATOLD0/GAPC1, plant/VEHICLE, plant/DUCT]
      type: vehicle_stand_in
      real: {operation: ATOLD0/GAPC1, protection: ATPLD0/GAPC1}
      inputs:
        destination: ATSLD0/GAPC1.Dest.stVal
        propulsion: ATSLD0/GAPC1.Prop.stVal
        west: WGMPLD0/GAPC1.Mode.stVal
        east: EGMPLD0/GAPC1.Mode.stVal
        tripped: ATPLD0/GAPC1.Tr.general
        emergency_brake: plant/BRAKE.Ind1.stVal
      outputs:
        distance: plant/VEHICLE.distance
        velocity: plant/VEHICLE.velocity
        Brake.mag.f: ATOLD0/GAPC1.Brake.mag.f
        for_each: {name: [West, East, Mirrored, At, Phase, Alm, Halt]}
        entries: {$(name).stVal: ATOLD0/GAPC1.$(name).stVal}
