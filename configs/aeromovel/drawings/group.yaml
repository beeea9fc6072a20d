# One power train group and its controller, added to the drawing that has the name `drawing`.
params:
  drawing: ""
  prefix: ""
  x: 0             # of the fan
  controller_x: 0
  at: $(prefix)GROUP
  gmp: $(prefix)GMPLD0/GAPC1
  running: plant/$(prefix)MOTOR.state != stopped
  open: {for_each: {n: 0..7}, entries: {V$(n): plant/$(prefix)V$(n).position != closed}}
  paths:
    blow: $(running) and $(open.V2) and $(open.V3) and plant/$(prefix)VP1.opening > 0
    suck: $(running) and $(open.V6) and $(open.V7) and plant/$(prefix)VP0.opening > 0
  sides: [{name: west, valve: V4}, {name: east, valve: V1}]

report:
  drawings:
    - name: $(drawing)
      copies: {$(at): group, $(prefix)GMP: controller}
      ieds:
        $(prefix)GMP: $(prefix)GMP/ied
        for_each: {ied: [V0, V1, V2, V3, V4, V5, V6, V7, VP0, VP1, MOTOR]}
        entries: {$(prefix)$(ied): $(at)/$(ied)-ied}
      bind:
        - {element: $(at), x: $(x)}
        - {element: $(prefix)GMP, x: $(controller_x)}
        - {element: $(prefix)GMP/title, text: $(prefix)GMP}
        - {element: $(prefix)GMP/mode, text: "Mode:", value: $(gmp).Mode.stVal}
        - {element: $(prefix)GMP/phase, text: "Phase:", value: $(gmp).Phase.stVal}
        - {element: $(prefix)GMP/ied, when: $(gmp).Alm.stVal, fill: "#fde6e6", stroke: "#c62f2f"}
        - {element: $(at)/motor, value: plant/$(prefix)MOTOR.state}
        - {element: $(at)/fan, when: $(running), fill: "#a8dfbd"}
        - {element: $(at)/blades, when: $(running), spin: 0.75}
        - for_each: {way: [blow, suck], side: $(sides)}
          element: $(at)/$(way)-$(side.name)
          show: $(paths[way]) and $(open[side.valve])
          flow: 48
        # A disc lies along its pipe when the valve is open, and is amber on its way.
        - {for_each: {n: 0..7}, element: $(at)/V$(n), when: plant/$(prefix)V$(n).position != closed, fill: "#f2b233"}
        - {for_each: {n: 0..7}, element: $(at)/V$(n), when: plant/$(prefix)V$(n).position == open, fill: "#a8dfbd"}
        - for_each: {n: 0..7, test: ["!= open", "== closed"]}
          element: $(at)/V$(n)-disc
          when: plant/$(prefix)V$(n).position $(test)
          rotate: 45
        - {for_each: {v: [VP0, VP1]}, element: $(at)/$(v), when: plant/$(prefix)$(v).opening > 0, fill: "#a8dfbd"}
        - {for_each: {v: [VP0, VP1]}, element: $(at)/$(v), when: plant/$(prefix)$(v).moving, fill: "#f2b233"}
        - {for_each: {v: [VP0, VP1]}, element: $(at)/$(v)-disc, rotate: 90 - 0.9 * plant/$(prefix)$(v).opening}
        - {for_each: {v: [VP0, VP1]}, element: $(at)/$(v)-opening, value: plant/$(prefix)$(v).opening}
