version: 1
name: Maglev handover from district to district
description: >-
  The handover of Gegerile et al., with the paper's properties. In a run every handover succeeds.
  goosesim verify leaves each accepting district free to refuse, or to fail the step.
duration: $(72 * districts + 1) s

params:
  districts: 2
  t_max: 61.3 s     # from the request to the release. The zone alone takes 61.2 s
  t_brake: 20 ms    # from a refusal or a failed step to the brake command
  # From the request until the vehicle may cross. Any later, and it has begun to brake.
  t_cross: 8.02 s
  route_time: 200 ms .. 500 ms
  step_time: 100 ms .. 300 ms
  boundaries: [{for_each: {n: 1..$(districts - 1)}, n: $(n), at: "Boundary $(n):",
                hov: DCS$(n)LD0/GAPC1, acc: DCS$(n + 1)LD0/GAPC1}]

include:
  - file: maglev/parts/line
    params: {districts: $(districts), route_time: $(route_time), step_time: $(step_time)}
  - {file: maglev/parts/safety, params: {districts: $(districts)}}

expect:
  - for_each: {b: $(boundaries)}
    name: $(b.at) parameters are exchanged
    reachable: >-
      $(b.acc).Vehicle.stVal == VCSLD0/GAPC1.Vehicle.stVal
      and $(b.acc).NeighbourStop.stVal > 0 and $(b.hov).NeighbourStop.stVal > 0
  - for_each: {b: $(boundaries)}
    name: $(b.at) the vehicle is connected to both districts
    reachable: >-
      VCSLD0/GAPC1.Both.stVal and $(b.hov).Stage.stVal == sharing and $(b.acc).Stage.stVal == ready
  - for_each: {b: $(boundaries)}
    name: $(b.at) the handover succeeds
    reachable: >-
      $(b.hov).Stage.stVal == released and $(b.hov).Vehicle.stVal == 0
      and $(b.acc).Responsible.stVal and VCSLD0/GAPC1.Home.stVal == $(b.n + 1)
  - for_each: {b: $(boundaries), bad: [[refused, a refusal], [step_failed, a failed step]]}
    name: $(b.at) $(bad[1]) leads to braking
    when: $(b.acc).Cause.stVal == $(bad[0]) and not $(b.acc).Responsible.stVal
    then: VCSLD0/GAPC1.Brake.stVal and not plant/MAGLEV.under_traction
    within: $(t_brake)
  - for_each: {b: $(boundaries)}
    name: $(b.at) success comes within T_max
    when: $(b.hov).Stage.stVal == requesting
    then: >-
      $(b.hov).Stage.stVal == released
      or $(b.acc).Cause.stVal == refused or $(b.acc).Cause.stVal == step_failed
    within: $(t_max)
  # T_max is mostly the run through the zone. This is the protocol's own time: twelve frames, the
  # route and the step.
  - for_each: {b: $(boundaries)}
    name: $(b.at) the vehicle may cross in time
    when: $(b.hov).Stage.stVal == requesting
    then: >-
      $(b.hov).Stage.stVal == sharing and $(b.acc).Traction.stVal and not VCSLD0/GAPC1.Brake.stVal
      or $(b.acc).Cause.stVal == refused or $(b.acc).Cause.stVal == step_failed
    within: $(t_cross)
