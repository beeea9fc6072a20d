# Supervisors made by `goosesim synthesize` for: CBTC in three levels, with ATS
# Include this file once for each node that is to run some of them, and give that node its
# `commands` and `inputs`. To change a supervisor, change its automata and synthesise again.
version: 1
ieds:
- name: $(ied)
  ldevices:
  - inst: $(ldevice)
    nodes:
    - name: $(node)
      type: supervisor
      settings: {automata: [{for_each: {name: $(use)}, item: '$(supervisors[name])'}]}
params:
  ied: SUP
  ldevice: LD0
  node: GAPC1
  use: [vehicle, regional, atp, ats, upper]
  supervisors:
    vehicle:
      controllable:
      - adjusttrainspeed
      - allowtrainmove
      - allowtrainopendoor
      - brake
      - closedoor
      - controlPSDdoor
      - opendoor
      - sendinfoRATP
      uncontrollable:
      - calculatesafedistance
      - checkspeed
      - lockdoor
      - overspeed
      - trainpassstation
      - trainwait
      states:
        0: {checkspeed: 1, trainwait: 2}
        1:
          adjusttrainspeed: 0
          brake: 0
          calculatesafedistance: 3
          overspeed: 3
          trainwait: 4
        2: {checkspeed: 4, trainpassstation: 0}
        3: {brake: 0, calculatesafedistance: 3, overspeed: 3, trainwait: 5}
        4:
          adjusttrainspeed: 2
          brake: 6
          calculatesafedistance: 5
          overspeed: 5
          trainpassstation: 1
        5: {brake: 6, calculatesafedistance: 5, overspeed: 5, trainpassstation: 3}
        6: {checkspeed: 7, controlPSDdoor: 8}
        7:
          adjusttrainspeed: 2
          brake: 6
          calculatesafedistance: 9
          controlPSDdoor: 10
          overspeed: 9
        8: {allowtrainopendoor: 11, checkspeed: 10}
        9: {brake: 6, calculatesafedistance: 9, controlPSDdoor: 12, overspeed: 9}
        10:
          allowtrainopendoor: 13
          brake: 8
          calculatesafedistance: 12
          overspeed: 12
        11: {checkspeed: 13, opendoor: 14, sendinfoRATP: 15}
        12:
          allowtrainopendoor: 16
          brake: 8
          calculatesafedistance: 12
          overspeed: 12
        13:
          brake: 11
          calculatesafedistance: 16
          opendoor: 17
          overspeed: 16
          sendinfoRATP: 18
        14: {checkspeed: 17, closedoor: 19}
        15: {allowtrainmove: 6, checkspeed: 18}
        16:
          brake: 11
          calculatesafedistance: 16
          opendoor: 20
          overspeed: 16
          sendinfoRATP: 21
        17: {brake: 14, calculatesafedistance: 20, closedoor: 22, overspeed: 20}
        18: {allowtrainmove: 7, brake: 15, calculatesafedistance: 21, overspeed: 21}
        19: {checkspeed: 22, lockdoor: 11}
        20: {brake: 14, calculatesafedistance: 20, closedoor: 23, overspeed: 20}
        21: {allowtrainmove: 9, brake: 15, calculatesafedistance: 21, overspeed: 21}
        22: {brake: 19, calculatesafedistance: 23, lockdoor: 13, overspeed: 23}
        23: {brake: 19, calculatesafedistance: 23, lockdoor: 16, overspeed: 23}
    regional:
      controllable:
      - allowtrainmove
      - allowtrainopendoor
      - controlPSDdoor
      - determineMAL
      - keepsafedistance
      - preventtrainapproachstation
      - sendinfoRATP
      - sendinfoVATP
      uncontrollable:
      - PSDdoorclose
      - PSDdooropen
      - checkdoor
      - checkregion
      - emergencysituationPTES
      - normalsituationPTES
      - obtainalltrainslocation
      states:
        0: {checkregion: 1, controlPSDdoor: 2, emergencysituationPTES: 3}
        1:
          checkdoor: 4
          controlPSDdoor: 5
          determineMAL: 6
          emergencysituationPTES: 7
          keepsafedistance: 6
          obtainalltrainslocation: 8
        2: {PSDdooropen: 9, checkregion: 5, emergencysituationPTES: 10}
        3: {checkregion: 7, controlPSDdoor: 10, normalsituationPTES: 0}
        4:
          checkdoor: 4
          controlPSDdoor: 11
          determineMAL: 12
          emergencysituationPTES: 13
          keepsafedistance: 12
          obtainalltrainslocation: 14
        5:
          PSDdooropen: 15
          checkdoor: 11
          determineMAL: 16
          emergencysituationPTES: 17
          keepsafedistance: 16
          obtainalltrainslocation: 18
        6:
          controlPSDdoor: 16
          emergencysituationPTES: 19
          preventtrainapproachstation: 0
          sendinfoVATP: 0
        7:
          checkdoor: 13
          controlPSDdoor: 17
          determineMAL: 19
          keepsafedistance: 19
          normalsituationPTES: 1
          obtainalltrainslocation: 20
        8:
          checkdoor: 14
          controlPSDdoor: 18
          emergencysituationPTES: 20
          keepsafedistance: 6
          obtainalltrainslocation: 8
        9: {allowtrainopendoor: 21, checkregion: 15, emergencysituationPTES: 22}
        10: {PSDdooropen: 22, checkregion: 17, normalsituationPTES: 2}
        11:
          PSDdooropen: 23
          checkdoor: 11
          determineMAL: 24
          emergencysituationPTES: 25
          keepsafedistance: 24
          obtainalltrainslocation: 26
        12:
          controlPSDdoor: 24
          emergencysituationPTES: 27
          preventtrainapproachstation: 0
        13:
          checkdoor: 13
          controlPSDdoor: 25
          determineMAL: 27
          keepsafedistance: 27
          normalsituationPTES: 4
          obtainalltrainslocation: 28
        14:
          checkdoor: 14
          controlPSDdoor: 26
          emergencysituationPTES: 28
          keepsafedistance: 12
          obtainalltrainslocation: 14
        15:
          allowtrainopendoor: 29
          checkdoor: 23
          determineMAL: 30
          emergencysituationPTES: 31
          keepsafedistance: 30
          obtainalltrainslocation: 32
        16:
          PSDdooropen: 30
          emergencysituationPTES: 33
          preventtrainapproachstation: 2
          sendinfoVATP: 2
        17:
          PSDdooropen: 31
          checkdoor: 25
          determineMAL: 33
          keepsafedistance: 33
          normalsituationPTES: 5
          obtainalltrainslocation: 34
        18:
          PSDdooropen: 32
          checkdoor: 26
          emergencysituationPTES: 34
          keepsafedistance: 16
          obtainalltrainslocation: 18
        19:
          controlPSDdoor: 33
          normalsituationPTES: 6
          preventtrainapproachstation: 3
        20:
          checkdoor: 28
          controlPSDdoor: 34
          keepsafedistance: 19
          normalsituationPTES: 8
          obtainalltrainslocation: 20
        21: {checkregion: 29, emergencysituationPTES: 35, sendinfoRATP: 36}
        22: {allowtrainopendoor: 35, checkregion: 31, normalsituationPTES: 9}
        23:
          allowtrainopendoor: 37
          checkdoor: 23
          determineMAL: 38
          emergencysituationPTES: 39
          keepsafedistance: 38
          obtainalltrainslocation: 40
        24:
          PSDdooropen: 38
          emergencysituationPTES: 41
          preventtrainapproachstation: 2
        25:
          PSDdooropen: 39
          checkdoor: 25
          determineMAL: 41
          keepsafedistance: 41
          normalsituationPTES: 11
          obtainalltrainslocation: 42
        26:
          PSDdooropen: 40
          checkdoor: 26
          emergencysituationPTES: 42
          keepsafedistance: 24
          obtainalltrainslocation: 26
        27:
          controlPSDdoor: 41
          normalsituationPTES: 12
          preventtrainapproachstation: 3
        28:
          checkdoor: 28
          controlPSDdoor: 42
          keepsafedistance: 27
          normalsituationPTES: 14
          obtainalltrainslocation: 28
        29:
          checkdoor: 37
          determineMAL: 43
          emergencysituationPTES: 44
          keepsafedistance: 43
          obtainalltrainslocation: 45
          sendinfoRATP: 46
        30:
          allowtrainopendoor: 43
          emergencysituationPTES: 47
          preventtrainapproachstation: 9
          sendinfoVATP: 9
        31:
          allowtrainopendoor: 44
          checkdoor: 39
          determineMAL: 47
          keepsafedistance: 47
          normalsituationPTES: 15
          obtainalltrainslocation: 48
        32:
          allowtrainopendoor: 45
          checkdoor: 40
          emergencysituationPTES: 48
          keepsafedistance: 30
          obtainalltrainslocation: 32
        33:
          PSDdooropen: 47
          normalsituationPTES: 16
          preventtrainapproachstation: 10
        34:
          PSDdooropen: 48
          checkdoor: 42
          keepsafedistance: 33
          normalsituationPTES: 18
          obtainalltrainslocation: 34
        35: {checkregion: 44, normalsituationPTES: 21, sendinfoRATP: 49}
        36:
          PSDdoorclose: 50
          allowtrainmove: 51
          checkregion: 46
          emergencysituationPTES: 49
        37:
          checkdoor: 37
          determineMAL: 52
          emergencysituationPTES: 53
          keepsafedistance: 52
          obtainalltrainslocation: 54
          sendinfoRATP: 55
        38:
          allowtrainopendoor: 52
          emergencysituationPTES: 56
          preventtrainapproachstation: 9
        39:
          allowtrainopendoor: 53
          checkdoor: 39
          determineMAL: 56
          keepsafedistance: 56
          normalsituationPTES: 23
          obtainalltrainslocation: 57
        40:
          allowtrainopendoor: 54
          checkdoor: 40
          emergencysituationPTES: 57
          keepsafedistance: 38
          obtainalltrainslocation: 40
        41:
          PSDdooropen: 56
          normalsituationPTES: 24
          preventtrainapproachstation: 10
        42:
          PSDdooropen: 57
          checkdoor: 42
          keepsafedistance: 41
          normalsituationPTES: 26
          obtainalltrainslocation: 42
        43:
          emergencysituationPTES: 58
          preventtrainapproachstation: 21
          sendinfoRATP: 59
          sendinfoVATP: 21
        44:
          checkdoor: 53
          determineMAL: 58
          keepsafedistance: 58
          normalsituationPTES: 29
          obtainalltrainslocation: 60
          sendinfoRATP: 61
        45:
          checkdoor: 54
          emergencysituationPTES: 60
          keepsafedistance: 43
          obtainalltrainslocation: 45
          sendinfoRATP: 62
        46:
          PSDdoorclose: 63
          allowtrainmove: 64
          checkdoor: 55
          determineMAL: 59
          emergencysituationPTES: 61
          keepsafedistance: 59
          obtainalltrainslocation: 62
        47:
          allowtrainopendoor: 58
          normalsituationPTES: 30
          preventtrainapproachstation: 22
        48:
          allowtrainopendoor: 60
          checkdoor: 57
          keepsafedistance: 47
          normalsituationPTES: 32
          obtainalltrainslocation: 48
        49: {PSDdoorclose: 65, checkregion: 61, normalsituationPTES: 36}
        50: {allowtrainmove: 0, checkregion: 63, emergencysituationPTES: 65}
        51: {PSDdoorclose: 0, checkregion: 64, emergencysituationPTES: 66}
        52:
          emergencysituationPTES: 67
          preventtrainapproachstation: 21
          sendinfoRATP: 68
        53:
          checkdoor: 53
          determineMAL: 67
          keepsafedistance: 67
          normalsituationPTES: 37
          obtainalltrainslocation: 69
          sendinfoRATP: 70
        54:
          checkdoor: 54
          emergencysituationPTES: 69
          keepsafedistance: 52
          obtainalltrainslocation: 54
          sendinfoRATP: 71
        55:
          PSDdoorclose: 72
          allowtrainmove: 73
          checkdoor: 55
          determineMAL: 68
          emergencysituationPTES: 70
          keepsafedistance: 68
          obtainalltrainslocation: 71
        56:
          allowtrainopendoor: 67
          normalsituationPTES: 38
          preventtrainapproachstation: 22
        57:
          allowtrainopendoor: 69
          checkdoor: 57
          keepsafedistance: 56
          normalsituationPTES: 40
          obtainalltrainslocation: 57
        58:
          normalsituationPTES: 43
          preventtrainapproachstation: 35
          sendinfoRATP: 74
        59:
          PSDdoorclose: 75
          allowtrainmove: 76
          emergencysituationPTES: 74
          preventtrainapproachstation: 36
          sendinfoVATP: 36
        60:
          checkdoor: 69
          keepsafedistance: 58
          normalsituationPTES: 45
          obtainalltrainslocation: 60
          sendinfoRATP: 77
        61:
          PSDdoorclose: 78
          checkdoor: 70
          determineMAL: 74
          keepsafedistance: 74
          normalsituationPTES: 46
          obtainalltrainslocation: 77
        62:
          PSDdoorclose: 79
          allowtrainmove: 80
          checkdoor: 71
          emergencysituationPTES: 77
          keepsafedistance: 59
          obtainalltrainslocation: 62
        63:
          allowtrainmove: 1
          checkdoor: 72
          determineMAL: 75
          emergencysituationPTES: 78
          keepsafedistance: 75
          obtainalltrainslocation: 79
        64:
          PSDdoorclose: 1
          checkdoor: 73
          determineMAL: 76
          emergencysituationPTES: 81
          keepsafedistance: 76
          obtainalltrainslocation: 80
        65: {checkregion: 78, normalsituationPTES: 50}
        66: {PSDdoorclose: 3, checkregion: 81, normalsituationPTES: 51}
        67:
          normalsituationPTES: 52
          preventtrainapproachstation: 35
          sendinfoRATP: 82
        68:
          PSDdoorclose: 83
          allowtrainmove: 84
          emergencysituationPTES: 82
          preventtrainapproachstation: 36
        69:
          checkdoor: 69
          keepsafedistance: 67
          normalsituationPTES: 54
          obtainalltrainslocation: 69
          sendinfoRATP: 85
        70:
          PSDdoorclose: 86
          checkdoor: 70
          determineMAL: 82
          keepsafedistance: 82
          normalsituationPTES: 55
          obtainalltrainslocation: 85
        71:
          PSDdoorclose: 87
          allowtrainmove: 88
          checkdoor: 71
          emergencysituationPTES: 85
          keepsafedistance: 68
          obtainalltrainslocation: 71
        72:
          allowtrainmove: 4
          checkdoor: 72
          determineMAL: 83
          emergencysituationPTES: 86
          keepsafedistance: 83
          obtainalltrainslocation: 87
        73:
          PSDdoorclose: 4
          checkdoor: 73
          determineMAL: 84
          emergencysituationPTES: 89
          keepsafedistance: 84
          obtainalltrainslocation: 88
        74:
          PSDdoorclose: 90
          normalsituationPTES: 59
          preventtrainapproachstation: 49
        75:
          allowtrainmove: 6
          emergencysituationPTES: 90
          preventtrainapproachstation: 50
          sendinfoVATP: 50
        76:
          PSDdoorclose: 6
          emergencysituationPTES: 91
          preventtrainapproachstation: 51
          sendinfoVATP: 51
        77:
          PSDdoorclose: 92
          checkdoor: 85
          keepsafedistance: 74
          normalsituationPTES: 62
          obtainalltrainslocation: 77
        78:
          checkdoor: 86
          determineMAL: 90
          keepsafedistance: 90
          normalsituationPTES: 63
          obtainalltrainslocation: 92
        79:
          allowtrainmove: 8
          checkdoor: 87
          emergencysituationPTES: 92
          keepsafedistance: 75
          obtainalltrainslocation: 79
        80:
          PSDdoorclose: 8
          checkdoor: 88
          emergencysituationPTES: 93
          keepsafedistance: 76
          obtainalltrainslocation: 80
        81:
          PSDdoorclose: 7
          checkdoor: 89
          determineMAL: 91
          keepsafedistance: 91
          normalsituationPTES: 64
          obtainalltrainslocation: 93
        82:
          PSDdoorclose: 94
          normalsituationPTES: 68
          preventtrainapproachstation: 49
        83:
          allowtrainmove: 12
          emergencysituationPTES: 94
          preventtrainapproachstation: 50
        84:
          PSDdoorclose: 12
          emergencysituationPTES: 95
          preventtrainapproachstation: 51
        85:
          PSDdoorclose: 96
          checkdoor: 85
          keepsafedistance: 82
          normalsituationPTES: 71
          obtainalltrainslocation: 85
        86:
          checkdoor: 86
          determineMAL: 94
          keepsafedistance: 94
          normalsituationPTES: 72
          obtainalltrainslocation: 96
        87:
          allowtrainmove: 14
          checkdoor: 87
          emergencysituationPTES: 96
          keepsafedistance: 83
          obtainalltrainslocation: 87
        88:
          PSDdoorclose: 14
          checkdoor: 88
          emergencysituationPTES: 97
          keepsafedistance: 84
          obtainalltrainslocation: 88
        89:
          PSDdoorclose: 13
          checkdoor: 89
          determineMAL: 95
          keepsafedistance: 95
          normalsituationPTES: 73
          obtainalltrainslocation: 97
        90: {normalsituationPTES: 75, preventtrainapproachstation: 65}
        91:
          PSDdoorclose: 19
          normalsituationPTES: 76
          preventtrainapproachstation: 66
        92:
          checkdoor: 96
          keepsafedistance: 90
          normalsituationPTES: 79
          obtainalltrainslocation: 92
        93:
          PSDdoorclose: 20
          checkdoor: 97
          keepsafedistance: 91
          normalsituationPTES: 80
          obtainalltrainslocation: 93
        94: {normalsituationPTES: 83, preventtrainapproachstation: 65}
        95:
          PSDdoorclose: 27
          normalsituationPTES: 84
          preventtrainapproachstation: 66
        96:
          checkdoor: 96
          keepsafedistance: 94
          normalsituationPTES: 87
          obtainalltrainslocation: 96
        97:
          PSDdoorclose: 28
          checkdoor: 97
          keepsafedistance: 95
          normalsituationPTES: 88
          obtainalltrainslocation: 97
    atp:
      controllable: [allowtrainmove, allowtrainopendoor, controlPSDdoor, sendinfoRATP]
      uncontrollable:
      - PSDdoorclose
      - emergencysituationPTES
      - normalsituationPTES
      - trainpassstation
      states:
        0: {controlPSDdoor: 1, emergencysituationPTES: 2, trainpassstation: 0}
        1: {allowtrainopendoor: 3, emergencysituationPTES: 4}
        2: {normalsituationPTES: 0, trainpassstation: 2}
        3: {emergencysituationPTES: 5, sendinfoRATP: 6}
        4: {normalsituationPTES: 1}
        5: {normalsituationPTES: 3}
        6: {PSDdoorclose: 7, emergencysituationPTES: 8}
        7: {allowtrainmove: 0, emergencysituationPTES: 9}
        8: {PSDdoorclose: 9, normalsituationPTES: 6}
        9: {normalsituationPTES: 7}
    ats:
      controllable: []
      uncontrollable: [holdtrain, releasetrain]
      states: {0: {holdtrain: 1, releasetrain: 0}, 1: {releasetrain: 0}}
    upper:
      controllable: [allowtrainmove, controlPSDdoor]
      uncontrollable: [holdtrain, releasetrain]
      states:
        0: {controlPSDdoor: 1, holdtrain: 2, releasetrain: 0}
        1: {allowtrainmove: 0, holdtrain: 3, releasetrain: 1}
        2: {controlPSDdoor: 3, releasetrain: 0}
        3: {releasetrain: 1}
