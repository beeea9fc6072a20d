# The moving picture of a power train group on its own.
params:
  prefix: ""
  request: ATSLD0/GAPC1.Mode.stVal
  name: $(prefix)Power train group
  running: plant/$(prefix)MOTOR.state != stopped
  ways:
    - {words: blown, colour: "#fbc98e", valves: [V2, V3, VP1]}
    - {words: sucked, colour: "#a9cdf0", valves: [V6, V7, VP0]}
  sides: [{name: west, vent: V0, valve: V4}, {name: east, vent: V5, valve: V1}]

include:
  - file: aeromovel/drawings/group
    params: {drawing: $(name), prefix: $(prefix), x: 400, controller_x: 740}

report:
  drawings:
    - name: $(name)
      file: aeromovel/drawings/aeromovel.svg
      optional: true
      bind:
        - {element: block, show: false}
        - {element: request, text: "Asked for:", value: $(request)}
        - for_each: {s: $(sides)}
          element: $(s.name)
          when: plant/$(prefix)$(s.vent).position != closed
          text: vented
        - for_each: {s: $(sides), w: $(ways)}
          element: $(s.name)
          when: >-
            $(running) and plant/$(prefix)$(s.valve).position != closed and
            plant/$(prefix)$(w.valves[0]).position != closed and
            plant/$(prefix)$(w.valves[1]).position != closed and plant/$(prefix)$(w.valves[2]).opening > 0
          fill: $(w.colour)
          text: $(w.words)
