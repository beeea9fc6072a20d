<?xml version="1.0" encoding="UTF-8"?>
<SCL xmlns="http://www.iec.ch/61850/2003/SCL" version="2007" revision="B" release="4">
  <Header id="Two bays"/>
  <Communication>
    <SubNetwork name="Bus">
      <ConnectedAP iedName="PROT" apName="AP1">
        <GSE ldInst="LD0" cbName="gcbTrip">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-0A</P>
            <P type="APPID">0010</P>
            <P type="VLAN-ID">010</P>
            <P type="VLAN-PRIORITY">6</P>
          </Address>
          <MinTime unit="s" multiplier="m">4</MinTime>
          <MaxTime unit="s" multiplier="m">1000</MaxTime>
        </GSE>
      </ConnectedAP>
      <ConnectedAP iedName="BAY" apName="AP1">
        <GSE ldInst="CTRL" cbName="gcbPos">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-0B</P>
            <P type="APPID">0011</P>
            <P type="VLAN-ID">000</P>
            <P type="VLAN-PRIORITY">4</P>
          </Address>
          <MinTime unit="s" multiplier="m">10</MinTime>
          <MaxTime unit="s" multiplier="m">2000</MaxTime>
        </GSE>
      </ConnectedAP>
    </SubNetwork>
  </Communication>
  <IED name="PROT">
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" inst="" lnType="Zero">
            <DataSet name="dsTrip">
              <FCDA ldInst="LD0" lnClass="PTRC" lnInst="1" doName="Tr" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="PTRC" lnInst="1" doName="Beh" daName="stVal" fc="ST"/>
              <FCDA ldInst="MEAS" lnClass="MHAI" lnInst="1" doName="HA.har" fc="MX"/>
            </DataSet>
            <GSEControl name="gcbTrip" datSet="dsTrip" appID="Trip" confRev="7"/>
          </LN0>
          <LN lnClass="PTRC" inst="1" lnType="Trip" desc="Schutzauslösung">
            <DOI name="Beh"><DAI name="stVal"><Val>test</Val></DAI></DOI>
          </LN>
        </LDevice>
        <LDevice inst="MEAS">
          <LN0 lnClass="LLN0" inst="" lnType="Zero"/>
          <LN lnClass="MHAI" inst="1" lnType="Harmonics">
            <DOI name="HA">
              <SDI name="har" ix="1"><SDI name="mag"><DAI name="f"><Val>2.5</Val></DAI></SDI></SDI>
            </DOI>
          </LN>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <IED name="BAY">
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="CTRL" ldName="Feeder1">
          <LN0 lnClass="LLN0" inst="" lnType="Zero">
            <DataSet name="dsPos">
              <FCDA ldInst="CTRL" prefix="Q0" lnClass="XCBR" lnInst="1" doName="Pos" fc="ST"/>
            </DataSet>
            <GSEControl name="gcbPos" datSet="dsPos" appID="Position" confRev="2" type="GOOSE">
              <IEDName>PROT</IEDName>
            </GSEControl>
          </LN0>
          <LN prefix="Q0" lnClass="XCBR" inst="1" lnType="Breaker">
            <DOI name="Pos"><DAI name="stVal"><Val>on</Val></DAI></DOI>
            <Inputs>
              <ExtRef iedName="PROT" ldInst="LD0" lnClass="PTRC" lnInst="1" doName="Tr" daName="general" serviceType="GOOSE" srcLDInst="LD0" srcCBName="gcbTrip"/>
            </Inputs>
          </LN>
          <LN lnClass="PTRC" inst="2" lnType="Trip"/>
          <LN lnClass="LGOS" inst="3" lnType="Supervision">
            <DOI name="GoCBRef"><DAI name="setSrcRef"><Val>PROTLD0/LLN0.gcbTrip</Val></DAI></DOI>
          </LN>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <DataTypeTemplates>
    <LNodeType id="Zero" lnClass="LLN0"><DO name="Beh" type="ENS"/></LNodeType>
    <LNodeType id="Trip" lnClass="PTRC"><DO name="Beh" type="ENS"/><DO name="Tr" type="ACT"/></LNodeType>
    <LNodeType id="Harmonics" lnClass="MHAI"><DO name="HA" type="HMV"/></LNodeType>
    <LNodeType id="Breaker" lnClass="XCBR"><DO name="Pos" type="DPC"/></LNodeType>
    <LNodeType id="Supervision" lnClass="LGOS"><DO name="St" type="SPS"/><DO name="GoCBRef" type="ORG"/></LNodeType>
    <DOType id="ENS" cdc="ENS"><DA name="stVal" bType="Enum" type="Modes" fc="ST"/></DOType>
    <DOType id="SPS" cdc="SPS"><DA name="stVal" bType="BOOLEAN" fc="ST"/></DOType>
    <DOType id="ORG" cdc="ORG"><DA name="setSrcRef" bType="ObjRef" fc="SP"/></DOType>
    <DOType id="ACT" cdc="ACT">
      <DA name="general" bType="BOOLEAN" fc="ST"/>
      <DA name="q" bType="Quality" fc="ST"/>
    </DOType>
    <DOType id="DPC" cdc="DPC">
      <DA name="stVal" bType="Dbpos" fc="ST"/>
      <DA name="d" bType="VisString255" fc="DC"><Val>Breaker</Val></DA>
      <DA name="q" bType="Quality" fc="ST"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
    </DOType>
    <DOType id="HMV" cdc="HMV">
      <SDO name="har" type="MV" count="2"/>
      <DA name="maxPts" bType="INT16U" fc="CF"><Val>3</Val></DA>
    </DOType>
    <DOType id="MV" cdc="MV"><DA name="mag" bType="Struct" type="Analogue" fc="MX"/></DOType>
    <DAType id="Analogue"><BDA name="f" bType="FLOAT32"><Val>1.5</Val></BDA></DAType>
    <EnumType id="Modes">
      <EnumVal ord="1">on</EnumVal>
      <EnumVal ord="3">test</EnumVal>
      <EnumVal ord="5">off</EnumVal>
    </EnumType>
  </DataTypeTemplates>
</SCL>
