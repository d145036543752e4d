<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <moduleSpec ident="header">
    <desc>The facts about a file that come before its text.</desc>
  </moduleSpec>

  <elementSpec ident="teiHeader" module="header">
    <desc>Everything said about the file, as opposed to the text in it.</desc>
    <classes><memberOf key="att.global"/></classes>
    <content>
      <sequence>
        <elementRef key="fileDesc"/>
        <classRef key="model.teiHeaderPart" minOccurs="0" maxOccurs="unbounded"/>
        <elementRef key="revisionDesc" minOccurs="0"/>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="fileDesc" module="header">
    <desc>The file's catalogue card: its title, its publisher and its source.</desc>
    <classes><memberOf key="att.global"/></classes>
    <content>
      <sequence>
        <sequence>
          <elementRef key="titleStmt"/>
          <elementRef key="editionStmt" minOccurs="0"/>
          <elementRef key="extent" minOccurs="0"/>
          <elementRef key="publicationStmt"/>
          <elementRef key="seriesStmt" minOccurs="0" maxOccurs="unbounded"/>
          <elementRef key="notesStmt" minOccurs="0"/>
        </sequence>
        <elementRef key="sourceDesc" maxOccurs="unbounded"/>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="titleStmt" module="header">
    <desc>What the file is called, and who made it.</desc>
    <classes><memberOf key="att.global"/></classes>
    <content>
      <sequence>
        <elementRef key="title" maxOccurs="unbounded"/>
        <classRef key="model.respLike" minOccurs="0" maxOccurs="unbounded"/>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="publicationStmt" module="header">
    <desc>Who makes the file public, where and when; or a paragraph saying so.</desc>
    <classes><memberOf key="att.global"/></classes>
    <content>
      <alternate>
        <sequence maxOccurs="unbounded">
          <classRef key="model.publicationStmtPart.agency"/>
          <classRef key="model.publicationStmtPart.detail" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
        <classRef key="model.pLike" maxOccurs="unbounded"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="sourceDesc" module="header">
    <desc>What the text was copied from, or a remark that it was written for this file.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.declarable"/></classes>
    <content>
      <alternate>
        <classRef key="model.pLike" maxOccurs="unbounded"/>
        <alternate maxOccurs="unbounded">
          <classRef key="model.biblLike"/><classRef key="model.sourceDescPart"/><classRef key="model.listLike"/>
        </alternate>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="revisionDesc" module="header">
    <desc>The log of work done on the file.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.docStatus"/></classes>
    <content>
      <alternate>
        <elementRef key="list" maxOccurs="unbounded"/>
        <elementRef key="listChange" maxOccurs="unbounded"/>
        <elementRef key="change" maxOccurs="unbounded"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="change" module="header">
    <desc>One entry in the log: what was done, when and by whom.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.ascribed"/><memberOf key="att.datable"/>
      <memberOf key="att.docStatus"/><memberOf key="att.typed"/>
    </classes>
    <content><macroRef key="macro.specialPara"/></content>
    <attList>
      <attDef ident="target">
        <desc>Links to what was changed.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </elementSpec>
</specGrp>
