version: 1
name: Platform screen doors, corrected controller
description: >-
  The platform screen doors of Fang et al., with their corrected controller. A run is unobstructed
  unless you --set obstruction=0.5; goosesim verify tries every obstruction.
duration: 340 s

params:
  controller: dwell_controller
  obstruction: 0    # the chance that a closing is obstructed
  grace: 1.6 s      # rides through two frames lost in a row

include:
  - file: doors/parts/door
    params:
      obstruction: $(obstruction)
      grace: $(grace)
      doors:
        - {name: TD, open: CTRLLD0/GAPC1.OpnTrain.stVal}
        - {name: PSD, open: CTRLLD0/GAPC1.OpnScreen.stVal}

plant:
  - {name: TRAIN, type: calling_train, inputs: {go: TRAINLD0/GAPC1.OpGo.general}}
  - name: DOORWAY
    type: doorway
    inputs: {train_doors: plant/TD.position, screen_doors: plant/PSD.position}

ieds:
  - name: TRAIN
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: calling_train_controller
            inputs: {depart: CTRLLD0/GAPC1.Depart.stVal, phase: plant/TRAIN.phase}
        datasets: [{name: dsReport, members: [GAPC1.Stopped.stVal]}]
        gse_controls: [{name: gcbReport, dataset: dsReport, vlan: 1}]

  - name: CTRL
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: $(controller)
            inputs:
              stopped: TRAINLD0/GAPC1.Stopped.stVal
              train_doors: TDLD0/GAPC1.Pos.stVal
              screen_doors: PSDLD0/GAPC1.Pos.stVal
        datasets:
          - name: dsCommands
            members: [GAPC1.OpnScreen.stVal, GAPC1.OpnTrain.stVal, GAPC1.Depart.stVal]
        gse_controls: [{name: gcbCommands, dataset: dsCommands, vlan: 1}]

expect:
  - name: 1. The train stops
    reachable: plant/TRAIN.phase == stopped
  - name: 1. The train leaves
    reachable: plant/TRAIN.phase == leaving
  - name: 2. Both doors are open while the bell rings
    always: >-
      CTRLLD0/GAPC1.Bell.stVal implies plant/TD.position == open and plant/PSD.position == open
  - name: 3. The train doors close first
    always: plant/TD.position != closed implies plant/PSD.position == open
  - name: 4. No door moves away from the platform
    always: >-
      plant/TRAIN.phase != stopped implies
      plant/TD.position == closed and plant/PSD.position == closed
  - name: 5. The gap between the closings is at least 5 s
    always: plant/PSD.position == closing implies not plant/DOORWAY.trapped

report:
  signals: [plant/TRAIN.phase, plant/TRAIN.speed, PSDLD0/GAPC1.Pos.stVal, TDLD0/GAPC1.Pos.stVal,
            CTRLLD0/GAPC1.Bell.stVal, CTRLLD0/GAPC1.Phase.stVal, plant/*.in_doorway]
