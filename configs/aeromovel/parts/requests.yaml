# An IED that asks the group for modes in random order, also in the middle of a change.
ieds:
  - name: ATS
    ldevices:
      - inst: LD0
        nodes: [{name: GAPC1, type: mode_requester, settings: {every: 5 s .. 20 s}}]
        datasets: [{name: dsRequest, members: [GAPC1.Mode.stVal]}]
        gse_controls: [{name: gcbRequest, dataset: dsRequest, vlan: 1}]
