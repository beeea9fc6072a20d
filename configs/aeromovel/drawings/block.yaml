# The moving picture of a standard block. The stations' marks are 530 units apart in it.
params:
  length: 1000
  along: 530 * plant/VEHICLE.distance / $(length)
  chambers: [{end: west, pivot: left, sign: +}, {end: east, pivot: right, sign: "-"}]

include:
  - {file: aeromovel/drawings/group, params: {drawing: Standard block, prefix: W, x: 165, controller_x: 410}}
  - {file: aeromovel/drawings/group, params: {drawing: Standard block, prefix: E, x: 1035, controller_x: 790}}

report:
  drawings:
    - name: Standard block
      file: aeromovel/drawings/aeromovel.svg
      optional: true
      ieds: {ATS: ats, ATO: ato, ATP: atp}
      bind:
        - {element: alone, show: false}
        - {element: vehicle, x: $(along)}
        - {element: body, when: ATPLD0/GAPC1.Tr.general, fill: "#c62f2f"}
        - {element: speed, value: plant/VEHICLE.speed, decimals: 1}
        - {element: distance, value: plant/VEHICLE.distance, decimals: 0}
        # Each chamber reaches to the vehicle's flap: orange above the atmosphere, and blue below.
        - for_each: {c: $(chambers)}
          element: $(c.end)-chamber
          pivot: $(c.pivot)
          scale_x: 435 $(c.sign) ($(along) - 265)
          opacity: min(abs(plant/DUCT.$(c.end)_pressure) / 4000, 0.8)
        - {for_each: {c: $(chambers)}, element: $(c.end)-chamber, when: plant/DUCT.$(c.end)_pressure < 0, fill: "#2b8fd9"}
        - {for_each: {c: $(chambers)}, element: $(c.end)-pressure, value: plant/DUCT.$(c.end)_pressure, decimals: 0}
        - {element: ato-phase, text: "Phase:", value: ATOLD0/GAPC1.Phase.stVal}
        - {element: throttle, text: "Throttle:", value: ATOLD0/GAPC1.Throttle.stVal}
        - {element: cause, text: "Trip:", value: ATPLD0/GAPC1.Cause.stVal}
        - {element: brake, text: Emergency brake, show: ATPLD0/GAPC1.Tr.general}
        - {element: atp, when: ATPLD0/GAPC1.Tr.general, fill: "#fde6e6", stroke: "#c62f2f"}
        - {element: destination, text: "To:", value: ATSLD0/GAPC1.Dest.stVal}
        - {element: propulsion, text: "By:", value: ATSLD0/GAPC1.Prop.stVal}
