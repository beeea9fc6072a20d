# A stand-in for each train of line/parts/trains, with its driver and its protection.
params:
  trains: 2
  reach: 24         # metres from a mark that count as at its platform: the zone's `clearance`

verify:
  stand_ins:
    - for_each: {n: 0..$(trains - 1)}
      name: train_$(n)
      replaces: [plant/T$(n), T$(n)LD0/ATO1, T$(n)LD0/ATP1]
      type: train_stand_in
      settings: {reach: $(reach)}
      real: {train: plant/T$(n), operation: T$(n)LD0/ATO1}
      inputs:
        depart: T$(n)LD0/DWELL1.Depart.stVal
        granted: ZCLD0/GAPC1.T$(n)_Granted.stVal
        authority: ZCLD0/GAPC1.T$(n)_Authority.stVal
        following: ZCLD0/GAPC1.T$(n)_Following.stVal
        ahead: ZCLD0/GAPC1.T$(n)_Ahead.mag.f
      outputs:
        side: plant/T$(n).side
        distance: plant/T$(n).distance
        station: plant/T$(n).station
        Side.stVal: T$(n)LD0/ATP1.Side.stVal
        Pos.mag.f: T$(n)LD0/ATP1.Pos.mag.f
        Station.stVal: T$(n)LD0/ATO1.Station.stVal
        Wants.stVal: T$(n)LD0/ATO1.Wants.stVal
        Stopped.stVal: T$(n)LD0/ATO1.Stopped.stVal
