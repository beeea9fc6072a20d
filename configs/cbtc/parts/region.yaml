# Adds regional ATP to the zone controller: RATP_T0 and its supervisor SUP_T0 for train T0, and so on.
# Each platform gains an emergency button, and a key with which staff can open its screen doors.
params:
  trains: 3
  marks: [0, 2284, 3292, 9097]
  supervised: true
  levels: 2         # 2: the supervisors of cbtc/automata/atp. 3: those of cbtc/automata/three_levels
  names: [{for_each: {n: 0..$(trains - 1)}, item: T$(n)}]
  platforms: [{for_each: {n: "1..$(len(marks))", side: [A, B]}, item: S$(n)$(side)}]
  commands: [determineMAL, keepsafedistance, sendinfoVATP, preventtrainapproachstation,
             allowtrainopendoor, allowtrainmove,
             {for_each: {c: [controlPSDdoor, sendinfoRATP]}, if: $(levels == 3), item: $(c)}]
  observed: [trainpassstation, controlPSDdoor, PSDdooropen, sendinfoRATP, PSDdoorclose, checkregion,
             obtainalltrainslocation, checkdoor, emergencysituationPTES, normalsituationPTES]
  stored: [supervisors, three_level_supervisors]
  grantor: $('SUP' if supervised else 'RATP')

include:
  - for_each: {t: $(names)}
    if: $(supervised)
    file: cbtc/parts/$(stored[levels - 2])
    params:
      ied: ZC
      node: SUP_$(t)
      use: [regional, {if: $(levels == 3), item: atp}, upper]

plant:
  - for_each: {p: $(platforms)}
    name: $(p)
    data: {button: BOOLEAN, key: BOOLEAN}
    inputs: {open: plant/$(p)_DRIVE.Ind1.stVal}
  - for_each: {p: $(platforms)}
    name: $(p)_DRIVE
    type: logic
    settings: {gate: or}
    inputs: {command: $(p)LD0/GAPC1.OpOpn.general, key: plant/$(p).key}

ieds:
  - for_each: {p: $(platforms)}
    name: $(p)
    ldevices:
      - inst: LD0
        nodes: [{name: PTES1, type: follower, inputs: {in: plant/$(p).button}}]
        datasets: [{name: dsReport, members: [GAPC1.Pos.stVal, GAPC1.Alm.stVal, PTES1.Ind1.stVal]}]

  - name: ZC
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            settings: {clearance: 150}  # a train that joins a track has room to start
            inputs:
              for_each:
                t: $(names)
                wire: [[open, OpnScreen], {if: $(levels == 3), item: [wants, Wants]}]
              entries: {"$(t)_$(wire[0])": "RATP_$(t).$(wire[1]).stVal"}
          - for_each: {t: $(names)}
            name: RATP_$(t)
            type: regional_atp
            settings: {marks: $(marks)}
            inputs:
              position: $(t)LD0/ATP1.Pos.mag.f
              open_screen: $(t)LD0/VATP1.OpnScreen.stVal
              departed: $(t)LD0/VATP1.trainpassstation.stVal
              authority: GAPC1.$(t)_Authority.stVal
              following: GAPC1.$(t)_Following.stVal
              ahead: GAPC1.$(t)_Ahead.mag.f
              screen: GAPC1.$(t)_Screen.stVal
              wants: $(t)LD0/ATO1.Wants.stVal
              train_doors: $(t)DLD0/GAPC1.Pos.stVal
              for_each:
                wire:
                  - {for_each: {p: $(platforms)}, item: [$(p)_doors, $(p)LD0/GAPC1.Pos]}
                  - {for_each: {p: $(platforms)}, item: [$(p)_button, $(p)LD0/PTES1.Ind1]}
                  - {for_each: {c: $(commands)}, item: [$(c), $(grantor)_$(t).$(c)]}
                  - {if: $(supervised), item: [alarm, SUP_$(t).Alm]}
              entries: {"$(wire[0])": "$(wire[1]).stVal"}
          - for_each: {t: $(names)}
            if: $(supervised)
            name: SUP_$(t)
            settings: {commands: $(commands)}
            inputs:
              for_each:
                wire:
                  - {for_each: {e: $(commands)}, item: [$(e), RATP_$(t).$(e)]}
                  - for_each: {e: $(observed)}
                    if: $(levels == 2 or e != 'controlPSDdoor' and e != 'sendinfoRATP')
                    item: [$(e), RATP_$(t).$(e)]
                  - {if: $(levels == 3), item: [holdtrain, ATSLD0/GAPC1.$(t)_Hold]}
                  - {if: $(levels == 3), item: [releasetrain, FREE_$(t).Ind1]}
              entries: {"$(wire[0])": "$(wire[1]).stVal"}
          - for_each: {t: $(names)}
            if: $(supervised and levels == 3)
            name: FREE_$(t)
            type: logic
            settings: {gate: nor}
            inputs: {hold: ATSLD0/GAPC1.$(t)_Hold.stVal}
        datasets:
          - for_each: {t: $(names)}
            name: ds$(t)
            members: [GAPC1.$(t)_Authority.stVal, GAPC1.$(t)_Following.stVal,
                      GAPC1.$(t)_Ahead.mag.f, GAPC1.$(t)_Granted.stVal, GAPC1.$(t)_Screen.stVal,
                      RATP_$(t).Authority.stVal, RATP_$(t).Limit.mag.f, RATP_$(t).DoorsAllowed.stVal]
