# A maglev vehicle with its controller VCS, and the districts DCS1, DCS2, ... with their guideways.
params:
  districts: 2
  refusal: 0        # the chance that a district has no route to offer
  step_failure: 0   # the chance that it cannot step the stop point
  route_time: 200 ms .. 500 ms  # to reserve a route
  step_time: 100 ms .. 300 ms   # to step the stop point
  length: 10000     # metres of each district. Its last stop point is at its end
  grace: 1.6 s      # rides through two frames lost in a row
  each: 1..$(districts)

plant:
  - name: MAGLEV
    type: maglev_vehicle
    settings: {districts: $(districts), length: $(length)}
    inputs:
      brake: VCSLD0/GAPC1.Brake.stVal
      for_each: {n: $(each)}
      entries: {traction$(n): DCS$(n)LD0/GAPC1.Traction.stVal}
  - for_each: {n: $(each)}
    name: GUIDEWAY$(n)
    type: guideway
    settings: {refusal: $(refusal), step_failure: $(step_failure),
               route_time: $(route_time), step_time: $(step_time)}
    inputs: {task: DCS$(n)LD0/GAPC1.Task.stVal}

ieds:
  - name: VCS
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: maglev_controller
            settings: {districts: $(districts)}
            inputs:
              distance: plant/MAGLEV.distance
              district: plant/MAGLEV.district
              in_zone: plant/MAGLEV.in_zone
              for_each: {n: $(each)}
              entries:
                order$(n): DCS$(n)LD0/GAPC1.Order.stVal
                stop_point$(n): DCS$(n)LD0/GAPC1.StopPoint.stVal
        datasets:
          - name: dsReport
            members: [GAPC1.Vehicle.stVal, GAPC1.District.stVal, GAPC1.InZone.stVal,
                      GAPC1.Home.stVal, GAPC1.Both.stVal, GAPC1.Brake.stVal]
        gse_controls: [{name: gcbReport, dataset: dsReport, vlan: 1}]

  - for_each: {n: $(each)}
    name: DCS$(n)
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: district_controller
            # The line goes on past the last district, so the vehicle need not stop there.
            settings: {number: $(n), stop_point: $(length * (n + (n == districts)))}
            inputs:
              vehicle: VCSLD0/GAPC1.Vehicle.stVal
              district: VCSLD0/GAPC1.District.stVal
              in_zone: VCSLD0/GAPC1.InZone.stVal
              home: VCSLD0/GAPC1.Home.stVal
              both: VCSLD0/GAPC1.Both.stVal
              braking: VCSLD0/GAPC1.Brake.stVal
              outcome: plant/GUIDEWAY$(n).outcome
              for_each:
                link:
                  - {if: $(n > 1), name: previous, says: DCS$(n - 1)LD0/GAPC1.Next}
                  - {if: $(n < districts), name: next, says: DCS$(n + 1)LD0/GAPC1.Prev}
              entries:
                $(link.name)_number: $(link.says)Num.stVal
                $(link.name)_message: $(link.says)Msg.stVal
                $(link.name)_value: $(link.says)Val.stVal
        datasets:
          - {name: dsVehicle, members: [GAPC1.Order.stVal, GAPC1.StopPoint.stVal]}
          - for_each: {to: [Prev, Next]}
            if: $(n > 1 if to == 'Prev' else n < districts)
            name: ds$(to)
            members: [GAPC1.$(to)Num.stVal, GAPC1.$(to)Msg.stVal, GAPC1.$(to)Val.stVal]
        gse_controls:
          - {name: gcbVehicle, dataset: dsVehicle, vlan: 1}
          - {if: $(n > 1), name: gcbPrev, dataset: dsPrev, vlan: 1}
          - {if: $(n < districts), name: gcbNext, dataset: dsNext, vlan: 1}

report:
  signals: [plant/MAGLEV.phase, plant/MAGLEV.speed, plant/MAGLEV.district,
            DCS*LD0/GAPC1.Stage.stVal, DCS*LD0/GAPC1.Responsible.stVal, DCS*LD0/GAPC1.Cause.stVal,
            VCSLD0/GAPC1.Both.stVal, VCSLD0/GAPC1.Brake.stVal]
