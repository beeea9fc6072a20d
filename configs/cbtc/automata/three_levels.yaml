# The paper's whole hierarchy. Vehicle and regional ATP make ATP, which has four specifications: one
# for each message of a stop. ATP is projected again, and stands beside ATS under a third level.
# The supervisors of cbtc/three_levels come from here:
#   goosesim synthesize cbtc/automata/three_levels --supervisors configs/cbtc/parts/three_level_supervisors.yaml
version: 1
name: CBTC in three levels, with ATS

include: [cbtc/automata/vehicle, cbtc/automata/regional]

subsystems:
  - name: atp
    subsystems: [vehicle, regional]
    exposes: [controlPSDdoor]  # so that the projection shows when a stop begins
    specifications:
      # While the platform's button is pressed, the screen doors do not start to open.
      - name: emergency_against_opening
        states:
          normal: {emergencysituationPTES: emergency, controlPSDdoor: normal}
          emergency: {normalsituationPTES: normal}

      # Nor are passengers let out of the train.
      - name: emergency_against_release
        states:
          normal: {emergencysituationPTES: emergency, allowtrainopendoor: normal}
          emergency: {normalsituationPTES: normal}

      # Nor do the screen doors start to close, for someone may be caught behind them.
      - name: emergency_against_closing
        states:
          normal: {emergencysituationPTES: emergency, sendinfoRATP: normal}
          emergency: {normalsituationPTES: normal}

      # Only the vehicle knows of a departure, and only the region knows when the screen doors close.
      - name: screen_doors_against_movement
        states:
          closed: {trainpassstation: closed, controlPSDdoor: in_use}
          in_use: {PSDdoorclose: closed}

  - name: ats
    plants:
      - name: regulation
        states:
          free: {holdtrain: held, releasetrain: free}
          held: {releasetrain: free}

specifications:
  # A train that ATS holds is not let go.
  - name: headway_against_departure
    states:
      free: {holdtrain: held, releasetrain: free, allowtrainmove: free}
      held: {releasetrain: free}
