<?xml version='1.0' encoding='UTF-8'?>
<SCL xmlns="http://www.iec.ch/61850/2003/SCL" version="2007" revision="B" release="4">
  <Header id="Values as the first release wrote them" toolID="goosesim" nameStructure="IEDName"/>
  <Communication>
    <SubNetwork name="StationBus" type="8-MMS">
      <ConnectedAP iedName="A" apName="AP1">
        <GSE ldInst="LD0" cbName="gcb">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-01</P>
            <P type="APPID">0001</P>
            <P type="VLAN-ID">000</P>
            <P type="VLAN-PRIORITY">4</P>
          </Address>
          <MinTime unit="s" multiplier="m">2</MinTime>
          <MaxTime unit="s" multiplier="m">1024</MaxTime>
        </GSE>
      </ConnectedAP>
      <ConnectedAP iedName="B" apName="AP1">
        <GSE ldInst="LD0" cbName="gcb">
          <Address>
            <P type="MAC-Address">01-0C-CD-01-00-02</P>
            <P type="APPID">0002</P>
            <P type="VLAN-ID">000</P>
            <P type="VLAN-PRIORITY">4</P>
          </Address>
          <MinTime unit="s" multiplier="m">2</MinTime>
          <MaxTime unit="s" multiplier="m">1024</MaxTime>
        </GSE>
      </ConnectedAP>
    </SubNetwork>
  </Communication>
  <IED name="A" originalSclVersion="2007" originalSclRevision="B">
    <Services>
      <GOOSE max="1"/>
      <ClientServices goose="true"/>
    </Services>
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" lnType="LLN0_1" inst="">
            <DataSet name="ds">
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Bad" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Open" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Zeros" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="LikeHex" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Digits" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Prefixed" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Plain" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Entry" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Whole" fc="ST"/>
            </DataSet>
            <GSEControl name="gcb" datSet="ds" appID="ALD0/LLN0$GO$gcb" confRev="1" type="GOOSE">
              <IEDName>B</IEDName>
            </GSEControl>
          </LN0>
          <LN lnClass="GGIO" lnType="GGIO_1" inst="1">
            <DOI name="Bad">
              <DAI name="stVal">
                <Val>bad</Val>
              </DAI>
            </DOI>
            <DOI name="Open">
              <DAI name="stVal">
                <Val>off</Val>
              </DAI>
            </DOI>
            <DOI name="Zeros">
              <DAI name="stVal">
                <Val>0x000000000000</Val>
              </DAI>
            </DOI>
            <DOI name="LikeHex">
              <DAI name="stVal">
                <Val>0x69A69A</Val>
              </DAI>
            </DOI>
            <DOI name="Digits">
              <DAI name="stVal">
                <Val>0xD76DF8E7AEFC</Val>
              </DAI>
            </DOI>
            <DOI name="Prefixed">
              <DAI name="stVal">
                <Val>0xD31D76</Val>
              </DAI>
            </DOI>
            <DOI name="Plain">
              <DAI name="stVal">
                <Val>3q2+7w==</Val>
              </DAI>
            </DOI>
            <DOI name="Entry">
              <DAI name="stVal">
                <Val>0x</Val>
              </DAI>
            </DOI>
            <DOI name="Whole">
              <DAI name="stVal">
                <Val>true</Val>
              </DAI>
            </DOI>
          </LN>
        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <IED name="B" originalSclVersion="2007" originalSclRevision="B">
    <Services>
      <GOOSE max="1"/>
      <ClientServices goose="true"/>
    </Services>
    <AccessPoint name="AP1">
      <Server>
        <Authentication/>
        <LDevice inst="LD0">
          <LN0 lnClass="LLN0" lnType="LLN0_1" inst="">
            <DataSet name="ds">
              <FCDA ldInst="LD0" lnClass="LGOS" lnInst="1" doName="LastStNum" daName="stVal" fc="ST"/>
              <FCDA ldInst="LD0" lnClass="LGOS" lnInst="1" doName="ConfRevNum" fc="ST"/>
            </DataSet>
            <Inputs>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Bad" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Open" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Zeros" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="LikeHex" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Digits" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Prefixed" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Plain" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Entry" daName="stVal" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
              <ExtRef iedName="A" ldInst="LD0" lnClass="GGIO" lnInst="1" doName="Whole" serviceType="GOOSE" srcLDInst="LD0" srcLNClass="LLN0" srcCBName="gcb"/>
            </Inputs>
            <GSEControl name="gcb" datSet="ds" appID="BLD0/LLN0$GO$gcb" confRev="1" type="GOOSE"/>
          </LN0>
          <LN lnClass="LGOS" lnType="LGOS_1" inst="1">
            <DOI name="ConfRevNum">
              <DAI name="stVal">
                <Val>1</Val>
              </DAI>
            </DOI>
            <DOI name="GoCBRef">
              <DAI name="setSrcRef">
                <Val>ALD0/LLN0.gcb</Val>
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
    <LNodeType id="GGIO_1" lnClass="GGIO">
      <DO name="Bad" type="DPS_1"/>
      <DO name="Open" type="DPS_1"/>
      <DO name="Zeros" type="INS_1"/>
      <DO name="LikeHex" type="INS_2"/>
      <DO name="Digits" type="INS_3"/>
      <DO name="Prefixed" type="INS_2"/>
      <DO name="Plain" type="INS_2"/>
      <DO name="Entry" type="INS_4"/>
      <DO name="Whole" type="SPS_1"/>
    </LNodeType>
    <LNodeType id="LGOS_1" lnClass="LGOS">
      <DO name="St" type="SPS_1"/>
      <DO name="SimSt" type="SPS_1"/>
      <DO name="NdsCom" type="SPS_1"/>
      <DO name="LastStNum" type="INS_5"/>
      <DO name="ConfRevNum" type="INS_5"/>
      <DO name="GoCBRef" type="ORG_1"/>
    </LNodeType>
    <DOType id="ENS_1" cdc="ENS">
      <DA name="stVal" bType="Enum" type="Enum_1" fc="ST"/>
      <DA name="q" bType="Quality" fc="ST"/>
      <DA name="t" bType="Timestamp" fc="ST"/>
    </DOType>
    <DOType id="DPS_1" cdc="DPS">
      <DA name="stVal" bType="Dbpos" fc="ST"/>
    </DOType>
    <DOType id="INS_1" cdc="INS">
      <DA name="stVal" bType="Octet6" fc="ST"/>
    </DOType>
    <DOType id="INS_2" cdc="INS">
      <DA name="stVal" bType="Octet64" fc="ST"/>
    </DOType>
    <DOType id="INS_3" cdc="INS">
      <DA name="stVal" bType="Octet16" fc="ST"/>
    </DOType>
    <DOType id="INS_4" cdc="INS">
      <DA name="stVal" bType="EntryID" fc="ST"/>
    </DOType>
    <DOType id="SPS_1" cdc="SPS">
      <DA name="stVal" bType="BOOLEAN" fc="ST"/>
    </DOType>
    <DOType id="INS_5" cdc="INS">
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
