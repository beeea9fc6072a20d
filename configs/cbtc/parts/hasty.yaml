# Takes every interlock out of the trains' operation, so that only the supervisors have any. The
# dwell controller asks for both sets of doors at once, and for departure as soon as the bell has
# rung. ATO ignores ATS.
params:
  trains: 2
  before_doors: 2 s
  open: 12 s

ieds:
  - for_each: {n: 0..$(trains - 1)}
    name: T$(n)
    ldevices:
      - inst: LD0
        nodes:
          - {name: ATO1, inputs: {depart: DWELL1.Depart.stVal}}
          - name: DWELL1
            type: hasty_dwell_controller
            settings: {before_screen: $(before_doors), before_train: 0 s, before_bell: $(open),
                       after_bell: 0 s, gap: 0 s, before_departure: 0 s}
