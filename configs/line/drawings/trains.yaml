# The trains of line/drawings/line. Each is a dot on its track, and is drawn again below with its doors.
params:
  each: 0..3
  slides: []
  start: 0
  scale: 0.1

report:
  drawings:
    - name: Line
      copies: {for_each: {n: $(each)}, entries: {DOT$(n): train, CAB$(n): cab}}
      ieds: {for_each: {n: $(each)}, entries: {T$(n): CAB$(n)/ied, T$(n)D: CAB$(n)/door-ied}}
      bind:
        - for_each: {n: $(each)}
          element: DOT$(n)
          show: plant/T$(n).side != depot
          x: (plant/T$(n).distance - $(start)) * $(scale)
        - {for_each: {n: $(each)}, element: DOT$(n), when: plant/T$(n).side == B, y: 60}
        # Names are staggered, so that two trains at one place can both be read.
        - {for_each: {n: $(each)}, element: DOT$(n)/name, when: plant/T$(n).side != B, y: $(n % 2 * 12)}
        - {for_each: {n: $(each)}, element: DOT$(n)/name, when: plant/T$(n).side == B, y: $(-37 - n % 2 * 12)}
        - {for_each: {n: $(each)}, element: CAB$(n), x: $(n % 4 * 290), y: $(n // 4 * 78)}
        - {for_each: {n: $(each), part: [DOT, CAB]}, element: $(part)$(n)/name, text: T$(n)}
        - {for_each: {n: $(each), part: [DOT, CAB]}, element: $(part)$(n)/body, when: T$(n)LD0/ATP1.Urgent.stVal, fill: "#c62f2f"}
        - {for_each: {n: $(each)}, element: CAB$(n)/door-name, text: T$(n)D}
        - {for_each: {n: $(each)}, element: CAB$(n)/speed, value: plant/T$(n).speed, decimals: 1}
        - {for_each: {n: $(each)}, element: CAB$(n)/state, text: "on track", value: plant/T$(n).side}
        - {for_each: {n: $(each)}, element: CAB$(n)/state, when: plant/T$(n).side == depot, text: in the depot}
        - {for_each: {n: $(each)}, element: CAB$(n)/state, when: T$(n)LD0/ATP1.Urgent.stVal, text: urgent brake}
        - for_each: {n: $(each), s: $(slides)}
          element: CAB$(n)/$(s.leaf)
          when: plant/T$(n)D.position $(s.test)
          x: $(6 * s.way)
