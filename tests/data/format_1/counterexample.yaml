# A run of Trip signal, found by goosesim verify.
# triggered at 2.5 s, and not met by 2.51 s
version: 1
name: 'Counterexample: The trip arrives within 10 ms'
duration: 3.510000001 s
start: 2026-01-01T00:00:00Z
network: {vlans: [{id: 10, delay: 4 ms}]}
ieds:
- name: PROT
  ldevices:
  - inst: LD0
    nodes:
    - {name: PTRC1, data: {Tr.general: BOOLEAN, Tr.q: Quality}}
    - {name: MMXU1, data: {Hz.mag.f: {type: FLOAT32, value: 50.0}}}
    datasets:
    - {name: dsTrip, members: [PTRC1.Tr.general, PTRC1.Tr.q, MMXU1.Hz.mag.f]}
    gse_controls:
    - name: gcbTrip
      dataset: dsTrip
      appid: 8001
      mac: 01-0C-CD-01-00-01
      vlan: 10
- name: BAY
  ldevices:
  - inst: LD0
    nodes: [{name: GGIO1, type: follower, inputs: {in: PROTLD0/PTRC1.Tr.general}}]
timeline:
- at: 2.5 s
  set: {PROTLD0/PTRC1.Tr.general: true, PROTLD0/MMXU1.Hz.mag.f: 47.5}
expect:
- name: The trip arrives within 10 ms
  when: PROTLD0/PTRC1.Tr.general
  then: BAYLD0/GGIO1.Ind1.stVal
  within: 10 ms
faults:
- kind: drop
  stream: PROTLD0/LLN0$GO$gcbTrip
  ied: BAY
  at: 2.5 s
  count: 3
replay: {steps: [{at: 2.5 s, timeline: 0}], choices: {}}
