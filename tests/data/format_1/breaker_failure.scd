<?xml version='1.0' encoding='UTF-8'?>
<SCL xmlns="http://www.iec.ch/61850/2003/SCL" version="2007" revision="B" release="4">
  <Header id="Breaker failure protection clears a fault behind a stuck breaker" toolID="goosesim" nameStructure="IEDName"/>
  <Communication>
    <SubNetwork name="StationBus" type="8-MMS">
      <ConnectedAP iedName="PROT" apName="AP1">
        <GSE ldInst="LD0" cbName="gcbTrip">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-01</P>
            <P type="APPID">8001</P>
            <P type="VLAN-ID">00A</P>
            <P type="VLAN-PRIORITY">4</P>
          </Address>
          <MinTime unit="s" multiplier="m">2</MinTime>
          <MaxTime unit="s" multiplier="m">1024</MaxTime>
        </GSE>
      </ConnectedAP>
      <ConnectedAP iedName="FEEDER" apName="AP1">
        <GSE ldInst="LD0" cbName="gcbBay">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-02</P>
            <P type="APPID">8002</P>
            <P type="VLAN-ID">00A</P>
            <P type="VLAN-PRIORITY">4</P>
          </Address>
          <MinTime unit="s" multiplier="m">2</MinTime>
          <MaxTime unit="s" multiplier="m">1024</MaxTime>
        </GSE>
      </ConnectedAP>
      <ConnectedAP iedName="INCOMER" apName="AP1"/>
    </SubNetwork>
  </Communication>
  <IED name="PROT" originalSclVersion="2007" originalSclRevision="B">
    <Services>
      <GOOSE max="1"/>
      <ClientServices goose="true"/>
    </Services>
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" lnType="LLN0_1" inst="">
            <DataSet name="dsTrip">
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Str" daName="general" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Op" daName="general" fc="ST"/>
            </DataSet>
            <GSEControl name="gcbTrip" datSet="dsTrip" appID="PROTLD0/LLN0$GO$gcbTrip" confRev="1" type="GOOSE">
              <IEDName>FEEDER</IEDName>
            </GSEControl>
          </LN0>
          <LN lnClass="PTOC" lnType="PTOC_1" inst="1"/>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <IED name="FEEDER" originalSclVersion="2007" originalSclRevision="B">
    <Services>
      <GOOSE max="1"/>
      <ClientServices goose="true"/>
    </Services>
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" lnType="LLN0_1" inst="">
            <DataSet name="dsBay">
              <FCDA ldInst="LD0" lnClass="XCBR" lnInst="1" doName="Pos" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general" fc="ST"/>
            </DataSet>
            <GSEControl name="gcbBay" datSet="dsBay" appID="FEEDERLD0/LLN0$GO$gcbBay" confRev="1" type="GOOSE">
              <IEDName>INCOMER</IEDName>
            </GSEControl>
          </LN0>
          <LN lnClass="XCBR" lnType="XCBR_1" inst="1">
            <DOI name="Pos">
              <DAI name="stVal">
                <Val>on</Val>
              </DAI>
            </DOI>
            <Inputs>
              <ExtRef iedName="PROT" ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Op" daName="general" intAddr="trip" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbTrip"/>
            </Inputs>
          </LN>
          <LN lnClass="RBRF" lnType="RBRF_1" inst="1">
            <Inputs>
              <ExtRef iedName="PROT" ldInst="LD0" lnClass="PTOC" lnInst="1" doName="Op" daName="general" intAddr="start" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbTrip"/>
            </Inputs>
          </LN>
          <LN lnClass="LGOS" lnType="LGOS_1" inst="1">
            <DOI name="ConfRevNum">
              <DAI name="stVal">
                <Val>1</Val>
              </DAI>
            </DOI>
            <DOI name="GoCBRef">
              <DAI name="setSrcRef">
                <Val>PROTLD0/LLN0.gcbTrip</Val>
              </DAI>
            </DOI>
          </LN>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <IED name="INCOMER" originalSclVersion="2007" originalSclRevision="B">
    <Services>
      <GOOSE max="0"/>
      <ClientServices goose="true"/>
    </Services>
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" lnType="LLN0_1" inst=""/>
          <LN lnClass="CSWI" lnType="CSWI_1" inst="1"/>
          <LN lnClass="CILO" lnType="CILO_1" inst="1">
            <Inputs>
              <ExtRef iedName="FEEDER" ldInst="LD0" lnClass="XCBR" lnInst="1" doName="Pos" daName="stVal" intAddr="feeder" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbBay"/>
            </Inputs>
          </LN>
          <LN lnClass="XCBR" lnType="XCBR_1" inst="1">
            <DOI name="Pos">
              <DAI name="stVal">
                <Val>on</Val>
              </DAI>
            </DOI>
            <Inputs>
              <ExtRef iedName="FEEDER" ldInst="LD0" lnClass="RBRF" lnInst="1" doName="OpEx" daName="general" intAddr="trip" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcbBay"/>
            </Inputs>
          </LN>
          <LN lnClass="LGOS" lnType="LGOS_1" inst="1">
            <DOI name="ConfRevNum">
              <DAI name="stVal">
                <Val>1</Val>
              </DAI>
            </DOI>
            <DOI name="GoCBRef">
              <DAI name="setSrcRef">
                <Val>FEEDERLD0/LLN0.gcbBay</Val>
              </DAI>
            </DOI>
          </LN>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <DataTypeTemplates>
    <LNodeType id="LLN0_1" lnClass="LLN0">
      <DO name="Beh" type="ENS_1"/>
    </LNodeType>
    <LNodeType id="PTOC_1" lnClass="PTOC">
      <DO name="Str" type="ACT_1"/>
      <DO name="Op" type="ACT_1"/>
    </LNodeType>
    <LNodeType id="XCBR_1" lnClass="XCBR">
      <DO name="Pos" type="DPS_1"/>
    </LNodeType>
    <LNodeType id="RBRF_1" lnClass="RBRF">
      <DO name="Str" type="ACT_1"/>
      <DO name="OpEx" type="ACT_1"/>
    </LNodeType>
    <LNodeType id="LGOS_1" lnClass="LGOS">
      <DO name="St" type="SPS_1"/>
      <DO name="SimSt" type="SPS_1"/>
      <DO name="NdsCom" type="SPS_1"/>
      <DO name="LastStNum" type="INS_1"/>
      <DO name="ConfRevNum" type="INS_1"/>
      <DO name="GoCBRef" type="ORG_1"/>
    </LNodeType>
    <LNodeType id="CSWI_1" lnClass="CSWI">
      <DO name="OpCls" type="ACT_1"/>
    </LNodeType>
    <LNodeType id="CILO_1" lnClass="CILO">
      <DO name="EnaCls" type="SPS_1"/>
    </LNodeType>
    <DOType id="ENS_1" cdc="ENS">
      <DA name="stVal" bType="Enum" type="Enum_1" fc="ST"/>
      <DA name="q" bType="Quality" fc="ST"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
    </DOType>
    <DOType id="ACT_1" cdc="ACT">
      <DA name="general" bType="BOOLEAN" fc="ST"/>
    </DOType>
    <DOType id="DPS_1" cdc="DPS">
      <DA name="stVal" bType="Dbpos" fc="ST"/>
    </DOType>
    <DOType id="SPS_1" cdc="SPS">
      <DA name="stVal" bType="BOOLEAN" fc="ST"/>
    </DOType>
    <DOType id="INS_1" cdc="INS">
      <DA name="stVal" bType="INT32U" fc="ST"/>
    </DOType>
    <DOType id="ORG_1" cdc="ORG">
      <DA name="setSrcRef" bType="ObjRef" fc="SP"/>
    </DOType>
    <EnumType id="Enum_1">
      <EnumVal ord="1">on</EnumVal>
      <EnumVal ord="2">blocked</EnumVal>
      <EnumVal ord="3">test</EnumVal>
      <EnumVal ord="4">test/blocked</EnumVal>
      <EnumVal ord="5">off</EnumVal>
    </EnumType>
  </DataTypeTemplates>
</SCL>
