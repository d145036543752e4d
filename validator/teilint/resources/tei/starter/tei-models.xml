<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <!-- Module tei: model classes. Some have no member here; they are places for an ODD's own elements. -->

  <!-- Inside running text -->
  <classSpec ident="model.paraPart" type="model" module="tei"><desc>Anything a paragraph can hold.</desc></classSpec>
  <classSpec ident="model.phrase" type="model" module="tei">
    <desc>Inline markup, around a word or a few.</desc>
    <classes><memberOf key="model.paraPart"/></classes>
  </classSpec>
  <classSpec ident="model.limitedPhrase" type="model" module="tei">
    <desc>Inline markup that also suits an editor's own prose.</desc>
  </classSpec>
  <classSpec ident="model.gLike" type="model" module="tei">
    <desc>Stand-ins for special characters.</desc>
    <classes><memberOf key="model.paraPart"/></classes>
  </classSpec>
  <classSpec ident="model.highlighted" type="model" module="tei">
    <desc>Words that stand out, with or without a stated reason.</desc>
    <classes><memberOf key="model.phrase"/></classes>
  </classSpec>
  <classSpec ident="model.emphLike" type="model" module="tei">
    <desc>Words that stand out for a stated reason.</desc>
    <classes><memberOf key="model.highlighted"/><memberOf key="model.limitedPhrase"/></classes>
  </classSpec>
  <classSpec ident="model.hiLike" type="model" module="tei">
    <desc>Words that stand out, with no reason stated.</desc>
    <classes>
      <memberOf key="model.highlighted"/><memberOf key="model.limitedPhrase"/><memberOf key="model.linePart"/>
    </classes>
  </classSpec>
  <classSpec ident="model.graphicLike" type="model" module="tei">
    <desc>Pictures and the like.</desc>
    <classes><memberOf key="model.phrase"/></classes>
  </classSpec>
  <classSpec ident="model.segLike" type="model" module="tei">
    <desc>Stretches of text cut out for analysis.</desc>
    <classes><memberOf key="model.phrase"/></classes>
  </classSpec>
  <classSpec ident="model.ptrLike" type="model" module="tei">
    <desc>Links.</desc>
    <classes>
      <memberOf key="model.correspContextPart"/><memberOf key="model.limitedPhrase"/>
      <memberOf key="model.phrase"/><memberOf key="model.publicationStmtPart.detail"/>
    </classes>
  </classSpec>
  <classSpec ident="model.pPart.edit" type="model" module="tei">
    <desc>Changes to the wording, whoever made them.</desc>
    <classes><memberOf key="model.phrase"/></classes>
  </classSpec>
  <classSpec ident="model.pPart.editorial" type="model" module="tei">
    <desc>Alternative wordings, useful in any kind of text.</desc>
    <classes><memberOf key="model.limitedPhrase"/><memberOf key="model.pPart.edit"/></classes>
  </classSpec>
  <classSpec ident="model.pPart.transcriptional" type="model" module="tei">
    <desc>What a transcriber notes about the wording of a source.</desc>
    <classes><memberOf key="model.pPart.edit"/></classes>
  </classSpec>
  <classSpec ident="model.choicePart" type="model" module="tei"><desc>The options in a choice.</desc></classSpec>
  <classSpec ident="model.linePart" type="model" module="tei"><desc>Markup for one written line of a page.</desc></classSpec>

  <!-- Names and dates -->
  <classSpec ident="model.pPart.data" type="model" module="tei">
    <desc>Facts in running text, such as a name or a date.</desc>
    <classes><memberOf key="model.limitedPhrase"/><memberOf key="model.phrase"/></classes>
  </classSpec>
  <classSpec ident="model.dateLike" type="model" module="tei">
    <desc>Dates and times.</desc>
    <classes>
      <memberOf key="model.correspActionPart"/><memberOf key="model.pPart.data"/><memberOf key="model.recordingPart"/>
    </classes>
  </classSpec>
  <classSpec ident="model.nameLike" type="model" module="tei">
    <desc>Names, and other ways to mention someone or something.</desc>
    <classes>
      <memberOf key="model.addrPart"/><memberOf key="model.correspActionPart"/><memberOf key="model.pPart.data"/>
    </classes>
  </classSpec>
  <classSpec ident="model.nameLike.agent" type="model" module="tei">
    <desc>Names of those who can act: people and institutions.</desc>
    <classes><memberOf key="model.nameLike"/></classes>
  </classSpec>
  <classSpec ident="model.placeStateLike" type="model" module="tei" predeclare="true">
    <desc>Facts about a place that hold for a time.</desc>
    <classes><memberOf key="model.nameLike"/></classes>
  </classSpec>
  <classSpec ident="model.placeNamePart" type="model" module="tei" predeclare="true">
    <desc>Names of places, whole or in pieces.</desc>
    <classes><memberOf key="model.placeStateLike"/></classes>
  </classSpec>
  <classSpec ident="model.personLike" type="model" module="tei"><desc>Entries in a list of people.</desc></classSpec>
  <classSpec ident="model.personPart" type="model" module="tei"><desc>What a person's entry can hold.</desc></classSpec>
  <classSpec ident="model.persStateLike" type="model" module="tei">
    <desc>Facts about a person that hold for a time, a name among them.</desc>
    <classes><memberOf key="model.personPart"/></classes>
  </classSpec>
  <classSpec ident="model.orgPart" type="model" module="tei" predeclare="true">
    <desc>What an institution's entry can hold.</desc>
  </classSpec>
  <classSpec ident="model.addrPart" type="model" module="tei"><desc>Pieces of an address.</desc></classSpec>

  <!-- Inside or between paragraphs -->
  <classSpec ident="model.inter" type="model" module="tei">
    <desc>Blocks that are at home both in a paragraph and beside one.</desc>
    <classes><memberOf key="model.common"/><memberOf key="model.paraPart"/></classes>
  </classSpec>
  <classSpec ident="model.attributable" type="model" module="tei">
    <desc>Words that belong to some other speaker or writer.</desc>
    <classes><memberOf key="model.inter"/></classes>
  </classSpec>
  <classSpec ident="model.quoteLike" type="model" module="tei">
    <desc>Quotations.</desc>
    <classes><memberOf key="model.attributable"/><memberOf key="model.msItemPart"/></classes>
  </classSpec>
  <classSpec ident="model.biblLike" type="model" module="tei">
    <desc>Citations of works.</desc>
    <classes>
      <memberOf key="model.entryPart.top"/><memberOf key="model.inter"/><memberOf key="model.msItemPart"/>
      <memberOf key="model.personPart"/><memberOf key="model.standOffPart"/>
    </classes>
  </classSpec>
  <classSpec ident="model.labelLike" type="model" module="tei">
    <desc>Short captions for something nearby.</desc>
    <classes><memberOf key="model.inter"/></classes>
  </classSpec>
  <classSpec ident="model.listLike" type="model" module="tei">
    <desc>Lists of every kind.</desc>
    <classes><memberOf key="model.inter"/><memberOf key="model.standOffPart"/></classes>
  </classSpec>
  <classSpec ident="model.stageLike" type="model" module="tei">
    <desc>Directions for a performance.</desc>
    <classes><memberOf key="model.inter"/></classes>
  </classSpec>

  <!-- Nearly anywhere in a text -->
  <classSpec ident="model.global" type="model" module="tei">
    <desc>Elements that can turn up nearly anywhere in a text.</desc>
    <classes><memberOf key="model.paraPart"/></classes>
  </classSpec>
  <classSpec ident="model.global.edit" type="model" module="tei">
    <desc>An editor's marks that can turn up nearly anywhere.</desc>
    <classes><memberOf key="model.global"/></classes>
  </classSpec>
  <classSpec ident="model.milestoneLike" type="model" module="tei">
    <desc>Markers for where a new page, line or other unit starts.</desc>
    <classes><memberOf key="model.global"/></classes>
  </classSpec>
  <classSpec ident="model.noteLike" type="model" module="tei">
    <desc>Notes.</desc>
    <classes><memberOf key="model.global"/></classes>
  </classSpec>

  <!-- Divisions and what fills them -->
  <classSpec ident="model.describedResource" type="model" module="tei" predeclare="true">
    <desc>Documents that carry a header of their own.</desc>
  </classSpec>
  <classSpec ident="model.resource" type="model" module="tei" predeclare="true">
    <desc>What comes after a header: the thing it describes.</desc>
  </classSpec>
  <classSpec ident="model.divLike" type="model" module="tei"><desc>Sections that nest to any depth.</desc></classSpec>
  <classSpec ident="model.div1Like" type="model" module="tei"><desc>Outermost sections, where depths are numbered.</desc></classSpec>
  <classSpec ident="model.divGenLike" type="model" module="tei"><desc>Sections that software is to fill in.</desc></classSpec>
  <classSpec ident="model.common" type="model" module="tei"><desc>The blocks that make up a section.</desc></classSpec>
  <classSpec ident="model.divPart" type="model" module="tei">
    <desc>Paragraphs, and blocks of the same rank.</desc>
    <classes><memberOf key="model.common"/></classes>
  </classSpec>
  <classSpec ident="model.pLike" type="model" module="tei">
    <desc>Paragraphs, and blocks that can replace them.</desc>
    <classes><memberOf key="model.correspContextPart"/><memberOf key="model.divPart"/></classes>
  </classSpec>
  <classSpec ident="model.lLike" type="model" module="tei">
    <desc>Lines of a poem.</desc>
    <classes><memberOf key="model.divPart"/><memberOf key="model.paraPart"/></classes>
  </classSpec>
  <classSpec ident="model.divTop" type="model" module="tei"><desc>What can open a section.</desc></classSpec>
  <classSpec ident="model.divBottom" type="model" module="tei"><desc>What can close a section.</desc></classSpec>
  <classSpec ident="model.divTopPart" type="model" module="tei">
    <desc>What can open a section but not close it.</desc>
    <classes><memberOf key="model.divTop"/></classes>
  </classSpec>
  <classSpec ident="model.divBottomPart" type="model" module="tei">
    <desc>What can close a section but not open it.</desc>
    <classes><memberOf key="model.divBottom"/></classes>
  </classSpec>
  <classSpec ident="model.divWrapper" type="model" module="tei">
    <desc>What can stand at either end of a section.</desc>
    <classes><memberOf key="model.divBottom"/><memberOf key="model.divTop"/></classes>
  </classSpec>
  <classSpec ident="model.headLike" type="model" module="tei">
    <desc>Headings.</desc>
    <classes><memberOf key="model.divTopPart"/></classes>
  </classSpec>
  <classSpec ident="model.frontPart" type="model" module="tei"><desc>Large parts peculiar to front and back matter.</desc></classSpec>
  <classSpec ident="model.pLike.front" type="model" module="tei"><desc>Small blocks that can stand loose in front matter.</desc></classSpec>
  <classSpec ident="model.titlepagePart" type="model" module="tei"><desc>The pieces of a title page.</desc></classSpec>

  <!-- Citations and the header -->
  <classSpec ident="model.biblPart" type="model" module="tei"><desc>The pieces of a citation.</desc></classSpec>
  <classSpec ident="model.imprintPart" type="model" module="tei">
    <desc>Who brought a work out, and where.</desc>
    <classes><memberOf key="model.biblPart"/></classes>
  </classSpec>
  <classSpec ident="model.respLike" type="model" module="tei">
    <desc>Credits for a work.</desc>
    <classes><memberOf key="model.biblPart"/><memberOf key="model.msItemPart"/></classes>
  </classSpec>
  <classSpec ident="model.teiHeaderPart" type="model" module="tei"><desc>The optional middle sections of a header.</desc></classSpec>
  <classSpec ident="model.publicationStmtPart.agency" type="model" module="tei"><desc>Who makes a file public.</desc></classSpec>
  <classSpec ident="model.publicationStmtPart.detail" type="model" module="tei">
    <desc>Where, when and on what terms a file is made public.</desc>
  </classSpec>
  <classSpec ident="model.sourceDescPart" type="model" module="tei"><desc>Special ways to describe a file's source.</desc></classSpec>
  <classSpec ident="model.descLike" type="model" module="tei"><desc>Short explanations of their parent element.</desc></classSpec>
  <classSpec ident="model.certLike" type="model" module="tei"><desc>Remarks on how reliable some markup is.</desc></classSpec>

  <!-- Places in elements that the starter lacks -->
  <classSpec ident="model.standOffPart" type="model" module="tei"><desc>Data that can be kept apart from the text.</desc></classSpec>
  <classSpec ident="model.annotationLike" type="model" module="tei">
    <desc>Comments on a text.</desc>
    <classes><memberOf key="model.standOffPart"/></classes>
  </classSpec>
  <classSpec ident="model.annotationPart.body" type="model" module="tei"><desc>What an annotation says.</desc></classSpec>
  <classSpec ident="model.correspActionPart" type="model" module="tei"><desc>Who sent or got a letter, where and when.</desc></classSpec>
  <classSpec ident="model.correspContextPart" type="model" module="tei"><desc>How a letter ties in with other letters.</desc></classSpec>
  <classSpec ident="model.correspDescPart" type="model" module="tei"><desc>The pieces of a record about a letter.</desc></classSpec>
  <classSpec ident="model.entryPart.top" type="model" module="tei"><desc>The main pieces of a dictionary article.</desc></classSpec>
  <classSpec ident="model.msItemPart" type="model" module="tei"><desc>Facts about one work in a manuscript.</desc></classSpec>
  <classSpec ident="model.msQuoteLike" type="model" module="tei">
    <desc>Words from a manuscript by which a work in it is known.</desc>
    <classes><memberOf key="model.msItemPart"/></classes>
  </classSpec>
  <classSpec ident="model.settingPart" type="model" module="tei"><desc>Where and when a conversation took place.</desc></classSpec>
</specGrp>
