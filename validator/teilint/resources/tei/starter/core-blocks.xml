<specGrp xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <!-- Module core: the module itself, paragraphs, lists, notes, breaks and pictures. -->
  <moduleSpec ident="core">
    <desc>Everyday elements that most texts need.</desc>
  </moduleSpec>

  <elementSpec ident="teiCorpus" module="core">
    <desc>Several TEI documents under one shared header.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.typed"/><memberOf key="model.describedResource"/></classes>
    <content>
      <sequence>
        <elementRef key="teiHeader"/>
        <classRef key="model.resource" minOccurs="0" maxOccurs="unbounded"/>
        <classRef key="model.describedResource" maxOccurs="unbounded"/>
      </sequence>
    </content>
    <attList>
      <attDef ident="version">
        <desc>The TEI release that the collection follows.</desc>
        <datatype><dataRef key="teidata.version"/></datatype>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="p" module="core">
    <desc>A paragraph.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.declaring"/>
      <memberOf key="att.fragmentable"/><memberOf key="att.written"/><memberOf key="model.pLike"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
    <constraintSpec ident="abstractModel-structure-p-in-ab-or-p" scheme="schematron">
      <constraint>
        <sch:rule context="tei:p[ancestor::tei:p | ancestor::tei:ab]">
          <sch:assert test="ancestor::tei:floatingText or parent::tei:*/local-name() =
              ('cell', 'exemplum', 'figure', 'item', 'note', 'q', 'quote', 'remarks', 'said', 'sp', 'stage')"
            >This &lt;p&gt; is inside another &lt;p&gt; or an &lt;ab&gt;. Close the outer one first.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <constraintSpec ident="abstractModel-structure-p-in-l" scheme="schematron">
      <constraint>
        <sch:rule context="tei:p[ancestor::tei:l]">
          <sch:assert test="parent::tei:note or parent::tei:figure or ancestor::tei:floatingText"
            >This &lt;p&gt; is inside a line of verse. Move it out of the &lt;l&gt;, or into a &lt;note&gt;.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
  </elementSpec>

  <elementSpec ident="head" module="core">
    <desc>The heading of a section, list, poem or picture.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.placement"/><memberOf key="att.typed"/>
      <memberOf key="att.written"/><memberOf key="model.headLike"/><memberOf key="model.pLike.front"/>
    </classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><elementRef key="lg"/><classRef key="model.gLike"/><classRef key="model.phrase"/>
        <classRef key="model.inter"/><classRef key="model.lLike"/><classRef key="model.global"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="list" module="core">
    <desc>A list: items, each with a label before it or all without.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.sortable"/><memberOf key="att.typed"/>
      <memberOf key="model.listLike"/>
    </classes>
    <content>
      <sequence>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.divTop"/><classRef key="model.global"/>
          <elementRef key="desc" minOccurs="0" maxOccurs="unbounded"/>
        </alternate>
        <alternate>
          <sequence maxOccurs="unbounded">
            <elementRef key="item"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
          </sequence>
          <sequence>
            <elementRef key="headLabel" minOccurs="0"/>
            <elementRef key="headItem" minOccurs="0"/>
            <sequence maxOccurs="unbounded">
              <elementRef key="label"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
              <elementRef key="item"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
            </sequence>
          </sequence>
        </alternate>
        <sequence minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.divBottom"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
      </sequence>
    </content>
    <constraintSpec ident="gloss-list-must-have-labels" scheme="schematron">
      <constraint>
        <sch:rule context="tei:list[not(tei:label)]">
          <sch:report test="@type = 'gloss'"
            >This list has type="gloss" but no terms. Put a &lt;label&gt; before each &lt;item&gt;.</sch:report>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <attList>
      <attDef ident="type" mode="change">
        <desc>What sort of things are listed.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi">
          <valItem ident="gloss"/><valItem ident="index"/><valItem ident="instructions"/>
          <valItem ident="litany"/><valItem ident="syllogism"/>
        </valList>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="item" module="core">
    <desc>One entry in a list.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.sortable"/></classes>
    <content><macroRef key="macro.specialPara"/></content>
  </elementSpec>

  <elementSpec ident="label" module="core">
    <desc>A short tag for what follows, such as the term in a glossary.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.placement"/><memberOf key="att.typed"/>
      <memberOf key="att.written"/><memberOf key="model.labelLike"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="note" module="core">
    <desc>A footnote, marginal note or other comment, by the author or an editor.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.anchoring"/><memberOf key="att.cmc"/>
      <memberOf key="att.placement"/><memberOf key="att.pointing"/><memberOf key="att.typed"/>
      <memberOf key="att.written"/><memberOf key="model.annotationLike"/><memberOf key="model.annotationPart.body"/>
      <memberOf key="model.correspActionPart"/><memberOf key="model.correspContextPart"/>
      <memberOf key="model.correspDescPart"/><memberOf key="model.noteLike"/>
    </classes>
    <content><macroRef key="macro.specialPara"/></content>
  </elementSpec>

  <elementSpec ident="pb" module="core">
    <desc>The point where the source turns to a new page.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.breaking"/><memberOf key="att.cmc"/><memberOf key="att.edition"/>
      <memberOf key="att.spanning"/><memberOf key="att.typed"/><memberOf key="model.milestoneLike"/>
    </classes>
    <content><empty/></content>
  </elementSpec>

  <elementSpec ident="lb" module="core">
    <desc>The point where the source starts a new written or printed line.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.breaking"/><memberOf key="att.cmc"/><memberOf key="att.edition"/>
      <memberOf key="att.spanning"/><memberOf key="att.typed"/><memberOf key="model.milestoneLike"/>
    </classes>
    <content><empty/></content>
  </elementSpec>

  <elementSpec ident="graphic" module="core">
    <desc>An image file to be shown here.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.declaring"/><memberOf key="att.media"/>
      <memberOf key="att.resourced"/><memberOf key="att.typed"/>
      <memberOf key="model.graphicLike"/><memberOf key="model.titlepagePart"/>
    </classes>
    <content><classRef key="model.descLike" minOccurs="0" maxOccurs="unbounded"/></content>
  </elementSpec>
</specGrp>
