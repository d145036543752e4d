<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <!-- Module core: citations and credits. -->
  <elementSpec ident="bibl" module="core">
    <desc>A citation in free form, with as much or as little markup as you like.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.canonical"/><memberOf key="att.cmc"/>
      <memberOf key="att.declarable"/><memberOf key="att.docStatus"/><memberOf key="att.sortable"/>
      <memberOf key="att.typed"/><memberOf key="model.biblLike"/><memberOf key="model.biblPart"/>
    </classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.gLike"/><classRef key="model.highlighted"/>
        <classRef key="model.pPart.data"/><classRef key="model.pPart.edit"/><classRef key="model.segLike"/>
        <classRef key="model.ptrLike"/><classRef key="model.biblPart"/><classRef key="model.global"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="title" module="core">
    <desc>What a book, poem, song or other work is called.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.canonical"/><memberOf key="att.cmc"/><memberOf key="att.datable"/>
      <memberOf key="att.typed"/><memberOf key="model.emphLike"/><memberOf key="model.msQuoteLike"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
    <attList>
      <attDef ident="level">
        <desc>What sort of publication bears the title.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="closed">
          <valItem ident="a"><desc>An article, poem or other piece within a volume.</desc></valItem>
          <valItem ident="m"><desc>A book, or another work that stands alone.</desc></valItem>
          <valItem ident="j"><desc>A periodical.</desc></valItem>
          <valItem ident="s"><desc>A series of books.</desc></valItem>
          <valItem ident="u"><desc>Something never published.</desc></valItem>
        </valList>
      </attDef>
      <attDef ident="type" mode="change">
        <desc>Which of the work's titles this is.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="open">
          <valItem ident="main"/><valItem ident="sub"/><valItem ident="alt"/><valItem ident="short"/><valItem ident="desc"/>
        </valList>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="author" module="core">
    <desc>Who wrote a work.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.datable"/><memberOf key="att.naming"/><memberOf key="model.respLike"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="editor" module="core">
    <desc>Who edited, compiled or translated a work.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.datable"/><memberOf key="att.naming"/><memberOf key="model.respLike"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="respStmt" module="core">
    <desc>A credit: a task, and who did it.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.canonical"/>
      <memberOf key="model.recordingPart"/><memberOf key="model.respLike"/>
    </classes>
    <content>
      <sequence>
        <alternate>
          <sequence>
            <elementRef key="resp" maxOccurs="unbounded"/><classRef key="model.nameLike.agent" maxOccurs="unbounded"/>
          </sequence>
          <sequence>
            <classRef key="model.nameLike.agent" maxOccurs="unbounded"/><elementRef key="resp" maxOccurs="unbounded"/>
          </sequence>
        </alternate>
        <elementRef key="note" minOccurs="0" maxOccurs="unbounded"/>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="resp" module="core">
    <desc>The task in a credit, like "proofread by".</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.canonical"/><memberOf key="att.datable"/></classes>
    <content><macroRef key="macro.phraseSeq.limited"/></content>
  </elementSpec>

  <elementSpec ident="publisher" module="core">
    <desc>Who brought a work out.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.canonical"/>
      <memberOf key="model.imprintPart"/><memberOf key="model.publicationStmtPart.agency"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="pubPlace" module="core">
    <desc>Where a work came out.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.naming"/>
      <memberOf key="model.imprintPart"/><memberOf key="model.publicationStmtPart.detail"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>
</specGrp>
