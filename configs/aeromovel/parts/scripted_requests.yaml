# An IED that asks the group for the mode that the timeline sets.
params:
  initially: OFFLINE

ieds:
  - name: ATS
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            data:
              Mode.stVal: {type: Enum, enum: [OFFLINE, PUSH, PULL], value: $(initially)}
        datasets: [{name: dsRequest, members: [GAPC1.Mode.stVal]}]
        gse_controls: [{name: gcbRequest, dataset: dsRequest, vlan: 1}]
