# Vehicle ATP: our reading of the text of Atılgan, Kaymakçı and Mumcu, over the events of their table.
version: 1
name: CBTC vehicle ATP

subsystems:
  - name: vehicle
    plants:
      # Whenever anything changes, ATP checks, reports the dangers that it finds, and then either
      # leaves the train to ATO or brakes it.
      - name: speed_check
        controllable: [adjusttrainspeed, brake]
        states:
          decided: {checkspeed: checking}
          checking:
            overspeed: checking               # it is over the speed limit
            calculatesafedistance: checking   # it needs all the room up to its authority's limit
            adjusttrainspeed: decided
            brake: decided

      # A train comes to wait at a platform, and can leave it whenever its brake is off.
      - name: movement
        controllable: [adjusttrainspeed, brake]
        marked: [away, held]
        states:
          away: {trainwait: free, adjusttrainspeed: away, brake: away}
          free: {trainpassstation: away, adjusttrainspeed: free, brake: held}
          held: {adjusttrainspeed: free, brake: held}

      - name: doors
        controllable: [opendoor, closedoor]
        states:
          locked: {opendoor: open}
          open: {closedoor: closing}
          closing: {lockdoor: locked}

      # The four messages of a stop, which regional ATP shares. The two take turns.
      - name: stop
        controllable: [controlPSDdoor, allowtrainopendoor, sendinfoRATP, allowtrainmove]
        states:
          none: {controlPSDdoor: asked}         # to the region: open the screen doors
          asked: {allowtrainopendoor: allowed}  # from the region
          allowed: {sendinfoRATP: finished}     # to the region: close them
          finished: {allowtrainmove: none}      # from the region

    specifications:
      # No departure during a stop, and no open doors outside one. It does not mention the brake:
      # synthesis finds that the train must be held at a platform first, and stay held.
      - name: doors_against_movement
        states:
          travelling: {trainpassstation: travelling, controlPSDdoor: waiting}
          waiting: {allowtrainopendoor: may_open}
          may_open: {opendoor: open, sendinfoRATP: leaving}
          open: {lockdoor: may_open}
          leaving: {allowtrainmove: travelling}

      # After a check that finds a danger, the train is not left to ATO.
      - name: safe_distance
        marked: [safe, danger]
        states:
          safe: {checkspeed: safe, overspeed: danger, calculatesafedistance: danger,
                 adjusttrainspeed: safe}
          danger: {checkspeed: safe, overspeed: danger, calculatesafedistance: danger}
