# The moving picture of a line. It is to scale, and grows sideways past about 10 km.
params:
  marks: [0, 2284, 3292, 9097]
  each: 0..3  # the trains' numbers
  stations: 1..$(len(marks))
  scale: max(1060 / ($(marks[-1]) - $(marks[0])), 0.1)
  # A leaf slides by half of its way when it starts to open, and by the rest when it is open.
  slides: [{for_each: {leaf: [[left, -1], [right, 1]], test: ["!= closed", "== open"]},
            leaf: "$(leaf[0])", way: "$(leaf[1])", test: $(test)}]

report:
  drawings:
    - name: Line
      file: line/drawings/line.svg
      optional: true
      copies: {for_each: {n: $(stations)}, entries: {S$(n): station}}
      ieds:
        for_each: {n: $(stations), side: [A, B]}
        entries: {S$(n)$(side): S$(n)/$(side)-ied}
      bind:
        - {element: tracks, pivot: left, scale_x: "($(marks[-1]) - $(marks[0])) * $(scale)"}
        - {for_each: {n: $(stations)}, element: S$(n), x: "($(marks[n - 1]) - $(marks[0])) * $(scale)"}
        - {for_each: {n: $(stations)}, element: S$(n)/title, text: Station $(n)}
        - {for_each: {n: $(stations)}, element: S$(n)/mark, text: "$(marks[n - 1]) m"}
        - {for_each: {n: $(stations), side: [A, B]}, element: S$(n)/$(side)-name, text: S$(n)$(side)}
        - for_each: {n: $(stations), side: [A, B], s: $(slides)}
          element: S$(n)/$(side)-$(s.leaf)
          when: plant/S$(n)$(side).position $(s.test)
          x: $(7 * s.way)

include:
  - {file: line/drawings/trains, params: {each: $(each), slides: $(slides), start: "$(marks[0])", scale: $(scale)}}
