<specGrp xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <!-- Module core: verse and drama.
       As in 4.10.2, the two rules on nesting recognise a line or stanza within a note by its text. -->
  <elementSpec ident="l" module="core">
    <desc>One line of a poem.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.enjamb"/>
      <memberOf key="att.fragmentable"/><memberOf key="att.metrical"/><memberOf key="model.lLike"/>
    </classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.gLike"/><classRef key="model.phrase"/>
        <classRef key="model.inter"/><classRef key="model.global"/>
      </alternate>
    </content>
    <constraintSpec ident="abstractModel-structure-l-in-l" scheme="schematron">
      <constraint>
        <sch:rule context="tei:l">
          <sch:assert test="every $outer in ancestor::tei:l satisfies $outer//tei:note//tei:l = string(.)"
            >This &lt;l&gt; is inside another line of verse. Close the outer &lt;l&gt; first.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
  </elementSpec>

  <elementSpec ident="lg" module="core">
    <desc>Lines of verse that belong together, such as a stanza or a whole poem.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.declaring"/><memberOf key="att.divLike"/>
      <memberOf key="att.typed"/><memberOf key="model.divPart"/><memberOf key="model.paraPart"/>
    </classes>
    <content>
      <sequence>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.divTop"/><classRef key="model.global"/>
        </alternate>
        <alternate>
          <classRef key="model.lLike"/><classRef key="model.stageLike"/><classRef key="model.labelLike"/>
          <classRef key="model.pPart.transcriptional"/><elementRef key="lg"/>
        </alternate>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.lLike"/><classRef key="model.stageLike"/><classRef key="model.labelLike"/>
          <classRef key="model.pPart.transcriptional"/><classRef key="model.global"/><elementRef key="lg"/>
        </alternate>
        <sequence minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.divBottom"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
      </sequence>
    </content>
    <constraintSpec ident="atleast1oflggapl" scheme="schematron">
      <constraint>
        <sch:rule context="tei:lg">
          <sch:assert test=".//tei:l or .//tei:lg or .//tei:gap"
            >This &lt;lg&gt; holds no verse. Add an &lt;l&gt;, or a &lt;gap&gt; if the lines are left out.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <constraintSpec ident="abstractModel-structure-lg-in-l" scheme="schematron">
      <constraint>
        <sch:rule context="tei:lg">
          <sch:assert test="every $line in ancestor::tei:l satisfies $line//tei:note//tei:lg = string(.)"
            >This &lt;lg&gt; is inside a line of verse. Close the &lt;l&gt; first.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
  </elementSpec>

  <elementSpec ident="sp" module="core">
    <desc>One character's turn to speak in a play or dialogue.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.ascribed.directed"/><memberOf key="att.placement"/>
      <memberOf key="att.written"/><memberOf key="model.divPart"/>
    </classes>
    <content>
      <sequence>
        <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        <sequence minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.stageLike"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
        <!-- A stage direction is enough only after a speaker. -->
        <alternate>
          <sequence>
            <sequence>
              <elementRef key="speaker"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
            </sequence>
            <sequence>
              <alternate>
                <elementRef key="lg"/><classRef key="model.lLike"/><classRef key="model.pLike"/>
                <classRef key="model.listLike"/><classRef key="model.attributable"/><elementRef key="q"/>
                <classRef key="model.stageLike"/>
              </alternate>
              <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
            </sequence>
          </sequence>
          <sequence>
            <alternate>
              <elementRef key="lg"/><classRef key="model.lLike"/><classRef key="model.pLike"/>
              <classRef key="model.listLike"/><classRef key="model.attributable"/><elementRef key="q"/>
            </alternate>
            <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
          </sequence>
        </alternate>
        <sequence minOccurs="0" maxOccurs="unbounded">
          <alternate>
            <elementRef key="lg"/><classRef key="model.lLike"/><classRef key="model.pLike"/>
            <classRef key="model.listLike"/><classRef key="model.attributable"/><elementRef key="q"/>
            <classRef key="model.stageLike"/>
          </alternate>
          <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="speaker" module="core">
    <desc>The name printed before a speech to show whose it is.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.placement"/><memberOf key="att.written"/></classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="stage" module="core">
    <desc>A stage direction.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.ascribed.directed"/><memberOf key="att.cmc"/>
      <memberOf key="att.placement"/><memberOf key="att.written"/><memberOf key="model.stageLike"/>
    </classes>
    <content><macroRef key="macro.specialPara"/></content>
    <attList>
      <attDef ident="type" usage="rec">
        <desc>What the direction is about.</desc>
        <datatype minOccurs="0" maxOccurs="unbounded"><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi">
          <valItem ident="setting"/><valItem ident="entrance"/><valItem ident="exit"/>
          <valItem ident="business"/><valItem ident="novelistic"/><valItem ident="delivery"/>
          <valItem ident="modifier"/><valItem ident="location"/><valItem ident="mixed"/>
        </valList>
      </attDef>
    </attList>
  </elementSpec>
</specGrp>
