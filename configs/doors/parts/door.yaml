# Sets of doors, each with its passengers and its own IED. To obstruct the set NAME at a given
# time, set plant/NAME.blocked in the timeline.
params:
  doors: []         # each is {name, open}, where `open` is the reference of its command
  obstruction: 0    # the chance that a closing is obstructed
  grace: 1.6 s      # rides through two frames lost in a row
  min_time: 2 ms

plant:
  - for_each: {door: $(doors)}
    name: $(door.name)
    type: door
    data: {blocked: BOOLEAN}
    inputs:
      open: $(door.name)LD0/GAPC1.OpOpn.general
      passenger: plant/$(door.name)_CROWD.in_doorway
      timeline: plant/$(door.name).blocked
  - for_each: {door: $(doors)}
    name: $(door.name)_CROWD
    type: passengers
    settings: {probability: $(obstruction)}
    inputs: {doors: plant/$(door.name).position}

ieds:
  - for_each: {door: $(doors)}
    name: $(door.name)
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: door_controller
            inputs: {open: $(door.open), position: plant/$(door.name).position}
        datasets: [{name: dsReport, members: [GAPC1.Pos.stVal, GAPC1.Alm.stVal]}]
        gse_controls: [{name: gcbReport, dataset: dsReport, vlan: 1, min_time: $(min_time)}]
