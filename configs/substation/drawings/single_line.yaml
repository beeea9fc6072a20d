# What the single-line diagrams have in common. Each list holds pairs of an element and what it shows.
params:
  file: ""
  breakers: []       # a position. The element NAME-state gets its word
  disconnectors: []  # likewise
  live: []           # a condition, for conductors
  faulted: []        # likewise, for those that carry a fault's current
  lamps: []          # a condition that lights it
  shown: []          # a condition without which it is hidden
  readings: []       # a number
  words: []          # a text, and then a value
  states: [[off, open, white, -30], [intermediate, moving, "#f2b233", -15], [on, closed, "#1c2733", 0],
           [bad, bad, "#c62f2f", -15]]

report:
  drawings:
    - name: Single-line diagram
      file: substation/drawings/$(file).svg
      optional: true
      bind:
        - {for_each: {e: $(breakers), s: $(states)}, element: "$(e[0])", when: "$(e[1]) == $(s[0])", fill: "$(s[2])"}
        - {for_each: {e: $(disconnectors), s: $(states)}, element: "$(e[0])", when: "$(e[1]) == $(s[0])", rotate: "$(s[3])", pivot: bottom}
        - for_each: {kind: [$(breakers), $(disconnectors)], e: $(kind), s: $(states)}
          element: $(e[0])-state
          when: $(e[1]) == $(s[0])
          text: $(s[1])
        - {for_each: {e: $(live)}, element: "$(e[0])", when: "$(e[1])", stroke: "#17794a"}
        - {for_each: {e: $(faulted)}, element: "$(e[0])", when: "$(e[1])", stroke: "#c62f2f"}
        - {for_each: {e: $(lamps)}, element: "$(e[0])", when: "$(e[1])", fill: "#f08c00", stroke: "#94600a"}
        - {for_each: {e: $(shown)}, element: "$(e[0])", show: "$(e[1])"}
        - {for_each: {e: $(readings)}, element: "$(e[0])", value: "$(e[1])", decimals: 0}
        - {for_each: {e: $(words)}, element: "$(e[0])", text: "$(e[1])", value: "$(e[2])"}
