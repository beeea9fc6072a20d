# The Aeromovel power train group of Kunz, Perondi and Machado, with each device in its own IED.
# `goosesim examples aeromovel/parts/group` prints the devices; the other parts likewise.
version: 1
name: Aeromovel power train group under random requests
description: >-
  A fan drives a train by blowing into a duct (PUSH) or sucking from it (PULL), and ten valves decide
  which. ATS asks for a mode. The controller GMP then commands the valves, step by step, and waits
  for their reports. Every command and every report is a GOOSE frame.
duration: 5 min
seed: 1

params:
  stroke: 2 s +- 10 %

include:
  - {file: aeromovel/parts/group, params: {stroke: $(stroke)}}
  - aeromovel/parts/requests
  - aeromovel/parts/modes
  - aeromovel/parts/safety
  - aeromovel/parts/offline
  - aeromovel/parts/chart

expect:
  # Five steps, each a command (10 ms with two frames lost), a stroke (2.2 s) and a report (10 ms).
  - name: A change of mode takes at most 11.1 s
    when: not idle
    then: idle
    within: 11.1 s
