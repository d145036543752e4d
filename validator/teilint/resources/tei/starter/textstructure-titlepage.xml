<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <!-- Module textstructure: the title page. -->
  <elementSpec ident="titlePage" module="textstructure">
    <desc>A transcription of the source's title page.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.typed"/><memberOf key="model.frontPart"/></classes>
    <content>
      <sequence>
        <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        <classRef key="model.titlepagePart"/>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.titlepagePart"/><classRef key="model.global"/>
        </alternate>
      </sequence>
    </content>
    <attList>
      <attDef ident="type" mode="change">
        <desc>Which title page it is, in a book that has several.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="docTitle" module="textstructure">
    <desc>The whole title as printed, in one part or more.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.canonical"/>
      <memberOf key="model.pLike.front"/><memberOf key="model.titlepagePart"/>
    </classes>
    <content>
      <sequence>
        <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        <sequence maxOccurs="unbounded">
          <elementRef key="titlePart"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="titlePart" module="textstructure">
    <desc>One part of a printed title, such as the subtitle.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.typed"/>
      <memberOf key="model.pLike.front"/><memberOf key="model.titlepagePart"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
    <attList>
      <attDef ident="type" mode="change">
        <desc>Which part of the title it is.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <defaultVal>main</defaultVal>
        <valList type="semi">
          <valItem ident="main"/><valItem ident="sub"/><valItem ident="alt"/><valItem ident="short"/><valItem ident="desc"/>
        </valList>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="byline" module="textstructure">
    <desc>The printed line that says whom a work is by.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/>
      <memberOf key="model.divWrapper"/><memberOf key="model.pLike.front"/><memberOf key="model.titlepagePart"/>
    </classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.gLike"/><classRef key="model.phrase"/>
        <elementRef key="docAuthor"/><classRef key="model.global"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="docAuthor" module="textstructure">
    <desc>The author's name as printed.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.canonical"/><memberOf key="att.cmc"/>
      <memberOf key="model.divWrapper"/><memberOf key="model.pLike.front"/><memberOf key="model.titlepagePart"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="docImprint" module="textstructure">
    <desc>The printed lines that say who published the book, where and when.</desc>
    <classes><memberOf key="att.global"/><memberOf key="model.pLike.front"/><memberOf key="model.titlepagePart"/></classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.gLike"/><classRef key="model.phrase"/><elementRef key="pubPlace"/>
        <elementRef key="docDate"/><elementRef key="publisher"/><classRef key="model.global"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="docDate" module="textstructure">
    <desc>The work's date as printed.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.calendarSystem"/><memberOf key="att.cmc"/><memberOf key="att.datable"/>
      <memberOf key="model.divWrapper"/><memberOf key="model.pLike.front"/><memberOf key="model.titlepagePart"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>
</specGrp>
