# Vehicle and regional ATP under an upper supervisor. `goosesim examples cbtc/automata/vehicle` prints
# a subsystem. The supervisors of cbtc/moving_block come from here:
#   goosesim synthesize cbtc/automata/atp --supervisors configs/cbtc/parts/supervisors.yaml
version: 1
name: CBTC vehicle and regional ATP

include: [cbtc/automata/vehicle, cbtc/automata/regional]

specifications:
  # Only the vehicle knows of a departure, and only the region knows when the screen doors close.
  - name: screen_doors_against_movement
    states:
      closed: {trainpassstation: closed, controlPSDdoor: in_use}
      in_use: {PSDdoorclose: closed}
