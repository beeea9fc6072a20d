# What must hold however a handover ends.
params:
  districts: 2

define:
  # Each of these means: district n, or one before it, is responsible for the vehicle.
  responsible1: DCS1LD0/GAPC1.Responsible.stVal
  for_each: {n: 2..$(districts)}
  entries:
    responsible$(n): responsible$(n - 1) or DCS$(n)LD0/GAPC1.Responsible.stVal

expect:
  - name: Some district is responsible for a vehicle under traction
    always: plant/MAGLEV.under_traction implies responsible$(districts)
  - for_each: {n: 2..$(districts)}
    name: The vehicle is in district $(n) only if its stop point was stepped
    never: plant/MAGLEV.district == $(n) and not plant/GUIDEWAY$(n).stepped
