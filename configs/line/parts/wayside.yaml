# The screen doors S1A, S1B, S2A, ..., each with its IED, and the zone controller ZC.
params:
  trains: 4
  stations: 4
  check_entry: true
  check_turn_back: true
  obstruction: 0
  grace: 1.6 s
  names: [{for_each: {n: 0..$(trains - 1)}, item: T$(n)}]
  platforms: [{for_each: {n: 1..$(stations), side: [A, B]}, item: S$(n)$(side)}]
  reports: {side: ATP1.Side.stVal, position: ATP1.Pos.mag.f, wants: ATO1.Wants.stVal,
            station: ATO1.Station.stVal, open: DWELL1.OpnScreen.stVal}
  wires:
    - for_each: {t: $(names), port: [side, position, wants, station, open]}
      item: [$(t)_$(port), "$(t)LD0/$(reports[port])"]
    - {for_each: {p: $(platforms)}, item: [$(p)_doors, $(p)LD0/GAPC1.Pos.stVal]}

include:
  - file: doors/parts/door
    params:
      obstruction: $(obstruction)
      grace: $(grace)
      doors: [{for_each: {p: $(platforms)}, name: $(p), open: ZCLD0/GAPC1.$(p)_Open.stVal}]

ieds:
  - name: ZC
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: zone_controller
            settings:
              trains: $(trains)
              stations: $(stations)
              check_entry: $(check_entry)
              check_turn_back: $(check_turn_back)
            inputs:
              for_each: {wire: $(wires)}
              entries: {"$(wire[0])": "$(wire[1])"}
        datasets:
          - for_each: {t: $(names)}
            name: ds$(t)
            members: [GAPC1.$(t)_Authority.stVal, GAPC1.$(t)_Following.stVal,
                      GAPC1.$(t)_Ahead.mag.f, GAPC1.$(t)_Granted.stVal, GAPC1.$(t)_Screen.stVal]
          - {for_each: {p: $(platforms)}, name: ds$(p), members: [GAPC1.$(p)_Open.stVal]}
        gse_controls:
          - {for_each: {t: $(names)}, name: gcb$(t), dataset: ds$(t), vlan: 1, min_time: 150 ms}
          - {for_each: {p: $(platforms)}, name: gcb$(p), dataset: ds$(p), vlan: 1}
