# Regional ATP, for one train and the platform that it is at or comes to next: our reading of the
# text of Atılgan, Kaymakçı and Mumcu, over the events of their table.
version: 1
name: CBTC regional ATP

subsystems:
  - name: regional
    plants:
      # Whenever anything changes, ATP checks, reports what it finds, and sets the movement
      # authority limit in two decisions.
      - name: region_check
        controllable: [determineMAL, keepsafedistance, sendinfoVATP, preventtrainapproachstation]
        states:
          decided: {checkregion: line}
          line:
            obtainalltrainslocation: line   # there is a train ahead
            checkdoor: line                 # the screen doors are open, and not for this train
            determineMAL: platform          # the limit is the end of the track
            keepsafedistance: platform      # the limit follows the train ahead
          platform:
            sendinfoVATP: decided                 # the limit stands
            preventtrainapproachstation: decided  # it is cut short of the platform

      - name: screen_doors
        controllable: [controlPSDdoor, sendinfoRATP]
        states:
          closed: {controlPSDdoor: opening}
          opening: {PSDdooropen: open}
          open: {sendinfoRATP: closing}
          closing: {PSDdoorclose: closed}

      - name: button
        states:
          normal: {emergencysituationPTES: pressed}
          pressed: {normalsituationPTES: normal}

      # The four messages of a stop, which vehicle ATP shares.
      - name: stop
        controllable: [controlPSDdoor, allowtrainopendoor, sendinfoRATP, allowtrainmove]
        states:
          none: {controlPSDdoor: asked}
          asked: {allowtrainopendoor: allowed}
          allowed: {sendinfoRATP: finished}
          finished: {allowtrainmove: none}

    specifications:
      # No authority to the end of the track while there is a train ahead.
      - name: movement_authority
        marked: [clear, following]
        states:
          clear: {checkregion: clear, obtainalltrainslocation: following, determineMAL: clear}
          following: {checkregion: clear, obtainalltrainslocation: following}

      # No authority into a platform whose screen doors are open.
      - name: platform_approach
        marked: [closed, open]
        states:
          closed: {checkregion: closed, checkdoor: open, sendinfoVATP: closed}
          open: {checkregion: closed, checkdoor: open}

      # The train doors are released only behind open screen doors.
      - name: platform_doors
        states:
          shut: {PSDdooropen: open}
          open: {allowtrainopendoor: shut}

      # While the button is pressed, no train enters the platform or is let go from it.
      - name: emergency_button
        states:
          normal: {emergencysituationPTES: emergency, sendinfoVATP: normal, allowtrainmove: normal}
          emergency: {normalsituationPTES: normal}
