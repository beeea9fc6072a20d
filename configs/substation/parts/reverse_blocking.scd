<?xml version="1.0" encoding="UTF-8"?>
<!-- An incomer and three feeders. Each feeder sends its start and its breaker failure trip. -->
<SCL xmlns="http://www.iec.ch/61850/2003/SCL" version="2007" revision="B" release="4">
  <Header id="reverse_blocking"/>
  <Communication>
    <SubNetwork name="Station" type="8-MMS">
      <ConnectedAP iedName="INCOMER" apName="AP1"/>
      <ConnectedAP iedName="F1" apName="AP1">
        <GSE ldInst="LD0" cbName="gcbProt">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-11</P>
            <P type="APPID">8011</P>
            <P type="VLAN-ID">00A</P>
            <P type="VLAN-PRIORITY">6</P>
          </Address>
          <MinTime unit="s" multiplier="m">2</MinTime>
          <MaxTime unit="s" multiplier="m">1000</MaxTime>
        </GSE>
      </ConnectedAP>
      <ConnectedAP iedName="F2" apName="AP1">
        <GSE ldInst="LD0" cbName="gcbProt">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-12</P>
            <P type="APPID">8012</P>
            <P type="VLAN-ID">00A</P>
            <P type="VLAN-PRIORITY">6</P>
          </Address>
          <MinTime unit="s" multiplier="m">2</MinTime>
          <MaxTime unit="s" multiplier="m">1000</MaxTime>
        </GSE>
      </ConnectedAP>
      <ConnectedAP iedName="F3" apName="AP1">
        <GSE ldInst="LD0" cbName="gcbProt">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-13</P>
            <P type="APPID">8013</P>
            <P type="VLAN-ID">00A</P>
            <P type="VLAN-PRIORITY">6</P>
          </Address>
          <MinTime unit="s" multiplier="m">2</MinTime>
          <MaxTime unit="s" multiplier="m">1000</MaxTime>
        </GSE>
      </ConnectedAP>
    </SubNetwork>
  </Communication>
  <IED name="INCOMER" desc="Incomer">
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" inst="" lnType="LLN0">
            <Inputs>
              <ExtRef iedName="F1" ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="general"
                      serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbProt"/>
              <ExtRef iedName="F1" ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general"
                      serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbProt"/>
              <ExtRef iedName="F2" ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="general"
                      serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbProt"/>
              <ExtRef iedName="F2" ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general"
                      serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbProt"/>
              <ExtRef iedName="F3" ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="general"
                      serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbProt"/>
              <ExtRef iedName="F3" ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general"
                      serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbProt"/>
            </Inputs>
          </LN0>
          <LN lnClass="PTOC" inst="1" lnType="PTOC"/>
          <LN lnClass="PTOC" inst="2" lnType="PTOC"/>
          <LN lnClass="GAPC" inst="1" lnType="GAPC"/>
          <LN lnClass="PTRC" inst="1" lnType="PTRC"/>
          <LN lnClass="XCBR" inst="1" lnType="XCBR"/>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <IED name="F1" desc="Feeder 1">
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" inst="" lnType="LLN0">
            <DataSet name="dsProt">
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="q" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="q" fc="ST"/>
            </DataSet>
            <GSEControl name="gcbProt" datSet="dsProt" appID="F1_PROT" confRev="1"/>
          </LN0>
          <LN lnClass="PTOC" inst="1" lnType="PTOC"/>
          <LN lnClass="PTRC" inst="1" lnType="PTRC"/>
          <LN lnClass="RBRF" inst="1" lnType="RBRF"/>
          <LN lnClass="XCBR" inst="1" lnType="XCBR"/>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <IED name="F2" desc="Feeder 2">
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" inst="" lnType="LLN0">
            <DataSet name="dsProt">
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="q" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="q" fc="ST"/>
            </DataSet>
            <GSEControl name="gcbProt" datSet="dsProt" appID="F2_PROT" confRev="1"/>
          </LN0>
          <LN lnClass="PTOC" inst="1" lnType="PTOC"/>
          <LN lnClass="PTRC" inst="1" lnType="PTRC"/>
          <LN lnClass="RBRF" inst="1" lnType="RBRF"/>
          <LN lnClass="XCBR" inst="1" lnType="XCBR"/>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <IED name="F3" desc="Feeder 3">
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" inst="" lnType="LLN0">
            <DataSet name="dsProt">
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="q" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="q" fc="ST"/>
            </DataSet>
            <GSEControl name="gcbProt" datSet="dsProt" appID="F3_PROT" confRev="1"/>
          </LN0>
          <LN lnClass="PTOC" inst="1" lnType="PTOC"/>
          <LN lnClass="PTRC" inst="1" lnType="PTRC"/>
          <LN lnClass="RBRF" inst="1" lnType="RBRF"/>
          <LN lnClass="XCBR" inst="1" lnType="XCBR"/>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <DataTypeTemplates>
    <LNodeType id="LLN0" lnClass="LLN0">
      <DO name="Beh" type="ENS"/>
    </LNodeType>
    <LNodeType id="PTOC" lnClass="PTOC">
      <DO name="Beh" type="ENS"/>
      <DO name="Str" type="ACD"/>
      <DO name="Op" type="ACT"/>
    </LNodeType>
    <LNodeType id="PTRC" lnClass="PTRC">
      <DO name="Beh" type="ENS"/>
      <DO name="Tr" type="ACT"/>
      <DO name="Op" type="ACT"/>
    </LNodeType>
    <LNodeType id="RBRF" lnClass="RBRF">
      <DO name="Beh" type="ENS"/>
      <DO name="Str" type="ACD"/>
      <DO name="OpEx" type="ACT"/>
      <DO name="OpIn" type="ACT"/>
    </LNodeType>
    <LNodeType id="GAPC" lnClass="GAPC">
      <DO name="Beh" type="ENS"/>
      <DO name="Ind1" type="SPS"/>
    </LNodeType>
    <LNodeType id="XCBR" lnClass="XCBR">
      <DO name="Beh" type="ENS"/>
      <DO name="Pos" type="DPC"/>
    </LNodeType>
    <DOType id="ACD" cdc="ACD">
      <DA name="general" bType="BOOLEAN" fc="ST" dchg="true"/>
      <DA name="dirGeneral" bType="Enum" type="Dir" fc="ST" dchg="true"/>
      <DA name="q" bType="Quality" fc="ST" qchg="true"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
    </DOType>
    <DOType id="ACT" cdc="ACT">
      <DA name="general" bType="BOOLEAN" fc="ST" dchg="true"/>
      <DA name="q" bType="Quality" fc="ST" qchg="true"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
    </DOType>
    <DOType id="SPS" cdc="SPS">
      <DA name="stVal" bType="BOOLEAN" fc="ST" dchg="true"/>
      <DA name="q" bType="Quality" fc="ST" qchg="true"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
    </DOType>
    <DOType id="DPC" cdc="DPC">
      <DA name="stVal" bType="Dbpos" fc="ST" dchg="true"/>
      <DA name="q" bType="Quality" fc="ST" qchg="true"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
      <DA name="ctlModel" bType="Enum" type="CtlModel" fc="CF" dchg="true"/>
    </DOType>
    <DOType id="ENS" cdc="ENS">
      <DA name="stVal" bType="Enum" type="Beh" fc="ST" dchg="true"/>
      <DA name="q" bType="Quality" fc="ST" qchg="true"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
    </DOType>
    <EnumType id="Beh">
      <EnumVal ord="1">on</EnumVal>
      <EnumVal ord="2">blocked</EnumVal>
      <EnumVal ord="3">test</EnumVal>
      <EnumVal ord="4">test/blocked</EnumVal>
      <EnumVal ord="5">off</EnumVal>
    </EnumType>
    <EnumType id="Dir">
      <EnumVal ord="0">unknown</EnumVal>
      <EnumVal ord="1">forward</EnumVal>
      <EnumVal ord="2">backward</EnumVal>
      <EnumVal ord="3">both</EnumVal>
    </EnumType>
    <EnumType id="CtlModel">
      <EnumVal ord="0">status-only</EnumVal>
    </EnumType>
  </DataTypeTemplates>
</SCL>
