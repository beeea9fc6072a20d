# A stand-in for each set of doors of doors/parts/door, with its passengers. Its IED stays real.
params:
  doors: []         # their names

verify:
  stand_ins:
    - for_each: {door: $(doors)}
      name: doors_$(door)
      replaces: [plant/$(door), plant/$(door)_CROWD]
      type: door_stand_in
      real: {door: plant/$(door)}
      inputs: {open: $(door)LD0/GAPC1.OpOpn.general}
      outputs: {position: plant/$(door).position}
      any_inputs: true
