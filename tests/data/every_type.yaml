# Every value type, a structure and arrays. All change at 10 ms.
name: Every type
duration: 30 ms
ieds:
  - name: IED
    ldevices:
      - inst: LD0
        nodes:
          - name: GGIO1
            data:
              Flag.stVal: BOOLEAN
              Int8.stVal: {type: INT8, value: 127}
              Int16.stVal: {type: INT16, value: 128}
              Int32.stVal: INT32
              Int64.stVal: INT64
              Uns8.stVal: INT8U
              Uns16.stVal: INT16U
              Uns32.stVal: INT32U
              Mode.stVal: {type: Enum, enum: {1: on, 5: off}}
              Single.f: FLOAT32
              Double.f: FLOAT64
              Tap.ctlVal: Tcmd
              Tap.check: Check
              Bits.stVal: BitString10
              Text.stVal: VisString255
              Ref.setSrcRef: ObjRef
              Bytes.stVal: Octet64
              Entry.id: EntryID
              Entry.time: EntryTime
              Pos.stVal: Dbpos
              Pos.q: Quality
              Pos.t: Timestamp
              Curve.points: {type: INT16, count: 3, value: [1, 2, 3]}
              Har.val(0).mag.f: FLOAT32
              Har.val(1).mag.f: FLOAT32
              Label.dU: Unicode255
        datasets:
          - name: all
            members:
              [GGIO1.Flag.stVal, GGIO1.Int8.stVal, GGIO1.Int16.stVal, GGIO1.Int32.stVal,
               GGIO1.Int64.stVal, GGIO1.Uns8.stVal, GGIO1.Uns16.stVal, GGIO1.Uns32.stVal,
               GGIO1.Mode.stVal, GGIO1.Single.f, GGIO1.Double.f, GGIO1.Tap.ctlVal, GGIO1.Tap.check,
               GGIO1.Bits.stVal, GGIO1.Text.stVal, GGIO1.Ref.setSrcRef, GGIO1.Bytes.stVal,
               GGIO1.Entry.id, GGIO1.Entry.time, GGIO1.Pos, GGIO1.Curve.points, GGIO1.Har.val]
          - {name: label, members: [GGIO1.Label.dU]}
        gse_controls:
          - {name: all, dataset: all, appid: 3FFF, vlan: 4094, priority: 7, conf_rev: 200, go_id: id}
          - {name: label, dataset: label, tagged: false, simulation: true, first_sq_num: 1}
timeline:
  - at: 10 ms
    set:
      IEDLD0/GGIO1.Flag.stVal: true
      IEDLD0/GGIO1.Int8.stVal: -128
      IEDLD0/GGIO1.Int16.stVal: -129
      IEDLD0/GGIO1.Int32.stVal: -2147483648
      IEDLD0/GGIO1.Int64.stVal: -2000000000
      IEDLD0/GGIO1.Uns8.stVal: 200
      IEDLD0/GGIO1.Uns16.stVal: 65535
      IEDLD0/GGIO1.Uns32.stVal: 2147483647
      IEDLD0/GGIO1.Mode.stVal: off
      IEDLD0/GGIO1.Single.f: 49.95
      IEDLD0/GGIO1.Double.f: -1.0e-300
      IEDLD0/GGIO1.Tap.ctlVal: lower
      IEDLD0/GGIO1.Tap.check: both
      IEDLD0/GGIO1.Bits.stVal: 1000000011
      IEDLD0/GGIO1.Text.stVal: 'Bay 1: "on" # $(x) [a]'
      IEDLD0/GGIO1.Ref.setSrcRef: IEDLD0/LLN0
      IEDLD0/GGIO1.Bytes.stVal: 00FF10
      IEDLD0/GGIO1.Entry.id: 0102030405060708
      IEDLD0/GGIO1.Entry.time: 2026-01-01T00:00:01.5Z
      IEDLD0/GGIO1.Pos.stVal: on
      IEDLD0/GGIO1.Pos.q: questionable+oldData+test
      IEDLD0/GGIO1.Pos.t: 2026-01-01T00:00:00.5Z
      IEDLD0/GGIO1.Curve.points: [4, -5, 300]
      IEDLD0/GGIO1.Har.val(1).mag.f: 1.5
      IEDLD0/GGIO1.Label.dU: Überstrom 過電流
