version: 1
name: Platform screen doors that lose each stream in turn
description: >-
  Each stream that the stop depends on is lost for a while, just when its news is due. Nothing goes
  on until the stream is back, although the last value heard would allow it.
duration: 260 s

params:
  cuts:
    # The screen doors are open by 130 s, and CTRL has heard it. The train doors must still wait.
    - {ied: CTRL, stream: PSDLD0/LLN0$GO$gcbReport, at: 130, until: 150}
    - {ied: CTRL, stream: TDLD0/LLN0$GO$gcbReport, at: 154, until: 170}
    - {ied: TD, stream: CTRLLD0/LLN0$GO$gcbCommands, at: 173, until: 190}
    - {ied: TRAIN, stream: CTRLLD0/LLN0$GO$gcbCommands, at: 195, until: 220}

include: doors/station

ieds:
  # Its waits outlast the time that it takes to miss a stream.
  - name: CTRL
    ldevices: [{inst: LD0, nodes: [{name: GAPC1, settings: {before_train: 8 s, before_bell: 8 s}}]}]

faults:
  - for_each: {cut: $(cuts)}
    kind: drop
    ied: $(cut.ied)
    stream: $(cut.stream)
    at: $(cut.at) s
    until: $(cut.until) s

expect:
  # CTRL's second LGOS node watches the train doors, and its third the screen doors.
  - name: The train doors do not open on a report from lost screen doors
    when: CTRLLD0/GAPC1.OpnTrain.stVal
    then: CTRLLD0/LGOS3.St.stVal
    within: 0 s
  - name: The bell does not ring on a report from lost train doors
    when: CTRLLD0/GAPC1.Bell.stVal
    then: CTRLLD0/LGOS2.St.stVal
    within: 0 s
  - name: Doors that lose their commands stay open, and raise their alarm
    reachable: >-
      TDLD0/GAPC1.Alm.stVal and plant/TD.position == open and not CTRLLD0/GAPC1.OpnTrain.stVal
  - name: A train that has lost CTRL is not told to go
    never: TRAINLD0/GAPC1.OpGo.general and not TRAINLD0/LGOS1.St.stVal
