<specGrp xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <moduleSpec ident="linking">
    <desc>Neutral blocks, and attributes that tie any element to others.</desc>
  </moduleSpec>

  <classSpec ident="att.global.linking" type="atts" module="linking" predeclare="true">
    <desc>Ties between any element and others.</desc>
    <attList>
      <attDef ident="corresp">
        <desc>Links to its counterparts, such as a translation.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="synch">
        <desc>Links to what happens at the same moment.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="sameAs">
        <desc>A link to its twin.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="copyOf">
        <desc>A link to the element whose content this one repeats.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="next">
        <desc>A link to the piece in which this one goes on.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="prev">
        <desc>A link to the piece from which this one goes on.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="exclude">
        <desc>Links to rival readings that cannot hold if this one does.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="select">
        <desc>Links to the readings preferred among rivals.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <elementSpec ident="ab" module="linking">
    <desc>A block of text that you would rather not call a paragraph.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.declaring"/>
      <memberOf key="att.fragmentable"/><memberOf key="att.typed"/><memberOf key="att.written"/>
      <memberOf key="model.pLike"/>
    </classes>
    <content><macroRef key="macro.abContent"/></content>
    <constraintSpec ident="abstractModel-structure-ab-in-l" scheme="schematron">
      <constraint>
        <sch:rule context="tei:ab[ancestor::tei:l]">
          <sch:assert test="parent::tei:note or parent::tei:figure or ancestor::tei:floatingText"
            >This &lt;ab&gt; is inside a line of verse. Move it out of the &lt;l&gt;, or into a &lt;note&gt;.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
  </elementSpec>
</specGrp>
