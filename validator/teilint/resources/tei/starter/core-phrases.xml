<specGrp xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <!-- Module core: highlighting, quotation, names, dates and links. -->
  <elementSpec ident="hi" module="core">
    <desc>Words that look different, as in italics, for whatever reason.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.written"/><memberOf key="model.hiLike"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="emph" module="core">
    <desc>Words that a reader would lean on when saying them.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.written"/><memberOf key="model.emphLike"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="foreign" module="core">
    <desc>Words in another language.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="model.emphLike"/></classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="q" module="core">
    <desc>Anything set off as if in quotation marks: speech, thought, a borrowed phrase.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.ascribed.directed"/><memberOf key="att.cmc"/>
      <memberOf key="model.common"/><memberOf key="model.hiLike"/>
    </classes>
    <content><macroRef key="macro.specialPara"/></content>
    <attList>
      <attDef ident="type">
        <desc>Why the words are set off.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi">
          <valItem ident="spoken"/><valItem ident="thought"/><valItem ident="written"/>
          <valItem ident="soCalled"/><valItem ident="foreign"/><valItem ident="distinct"/>
          <valItem ident="term"/><valItem ident="emph"/><valItem ident="mentioned"/>
        </valList>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="quote" module="core">
    <desc>Words taken from some other work or person.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.msExcerpt"/><memberOf key="att.notated"/>
      <memberOf key="att.typed"/><memberOf key="model.biblPart"/><memberOf key="model.quoteLike"/>
    </classes>
    <content><macroRef key="macro.specialPara"/></content>
  </elementSpec>

  <elementSpec ident="name" module="core">
    <desc>The name of anyone or anything.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.datable"/><memberOf key="att.editLike"/>
      <memberOf key="att.personal"/><memberOf key="att.typed"/>
      <memberOf key="model.nameLike.agent"/><memberOf key="model.personPart"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="rs" module="core">
    <desc>Any words that stand for someone or something, like "her sister".</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.naming"/><memberOf key="att.typed"/>
      <memberOf key="model.nameLike"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="date" module="core">
    <desc>A date, however it is worded.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.calendarSystem"/><memberOf key="att.canonical"/>
      <memberOf key="att.cmc"/><memberOf key="att.datable"/><memberOf key="att.dimensions"/>
      <memberOf key="att.duration"/><memberOf key="att.editLike"/><memberOf key="att.typed"/>
      <memberOf key="model.dateLike"/><memberOf key="model.publicationStmtPart.detail"/>
    </classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.gLike"/><classRef key="model.phrase"/><classRef key="model.global"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="ref" module="core">
    <desc>Words that link to somewhere else.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cReferencing"/><memberOf key="att.cmc"/>
      <memberOf key="att.declaring"/><memberOf key="att.internetMedia"/><memberOf key="att.pointing"/>
      <memberOf key="att.typed"/><memberOf key="model.annotationPart.body"/><memberOf key="model.ptrLike"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
    <constraintSpec ident="refAtts" scheme="schematron">
      <constraint>
        <sch:rule context="tei:ref[@cRef]">
          <sch:assert test="empty(@target)"
            >This &lt;ref&gt; says twice where it leads. Keep @target or @cRef, not both.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
  </elementSpec>
</specGrp>
