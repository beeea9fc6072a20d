# The trains T0, T1, ... Each has an IED with its driver (ATO1), its protection (ATP1) and its dwell
# controller (DWELL1). Its doors have an IED of their own: T0D, T1D, ...
params:
  trains: 4
  marks: [0, 2284, 3292, 9097]
  headway: 50       # seconds between entries
  obstruction: 0
  grace: 1.6 s
  each: 0..$(trains - 1)

include:
  - file: doors/parts/door
    params:
      obstruction: $(obstruction)
      grace: $(grace)
      doors: [{for_each: {n: $(each)}, name: T$(n)D, open: T$(n)LD0/DWELL1.OpnTrain.stVal}]
  - if: $(trains <= 60 and len(marks) >= 2 and len(marks) <= 60)
    file: line/drawings/line
    params: {each: $(each), marks: $(marks)}

plant:
  - for_each: {n: $(each)}
    name: T$(n)
    type: train
    settings: {marks: $(marks)}
    inputs:
      traction: T$(n)LD0/ATO1.Traction.stVal
      service_brake: T$(n)LD0/ATO1.Brake.stVal
      brake_rate: T$(n)LD0/ATO1.BrakeRate.mag.f
      side: T$(n)LD0/ATO1.Join.stVal
      emergency_brake: T$(n)LD0/ATP1.Brake.stVal

ieds:
  - for_each: {n: $(each)}
    name: T$(n)
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: ATO1
            type: train_operation
            settings: {marks: $(marks), enters_at: $(n * headway) s}
            inputs:
              depart: DWELL1.Depart.stVal
              granted: ZCLD0/GAPC1.T$(n)_Granted.stVal
              for_each: {wire: [distance, velocity, acceleration, side, station]}
              entries: {$(wire): plant/T$(n).$(wire)}
          - name: ATP1
            type: train_protection
            inputs:
              authority: ZCLD0/GAPC1.T$(n)_Authority.stVal
              following: ZCLD0/GAPC1.T$(n)_Following.stVal
              ahead: ZCLD0/GAPC1.T$(n)_Ahead.mag.f
              for_each: {wire: [distance, velocity, acceleration, side]}
              entries: {$(wire): plant/T$(n).$(wire)}
          - name: DWELL1
            type: dwell_controller
            inputs:
              stopped: ATO1.Stopped.stVal
              train_doors: T$(n)DLD0/GAPC1.Pos.stVal
              screen_doors: ZCLD0/GAPC1.T$(n)_Screen.stVal
        datasets:
          - name: dsReport
            members: [ATP1.Side.stVal, ATP1.Pos.mag.f, ATP1.Spd.mag.f, ATO1.Wants.stVal,
                      ATO1.Station.stVal, DWELL1.OpnScreen.stVal]
          - {name: dsDoors, members: [DWELL1.OpnTrain.stVal]}
        gse_controls:
          # The position changes every second, and each change restarts the curve.
          - {name: gcbReport, dataset: dsReport, vlan: 1, min_time: 150 ms}
          - {name: gcbDoors, dataset: dsDoors, vlan: 1}
