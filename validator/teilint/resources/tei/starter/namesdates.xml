<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <moduleSpec ident="namesdates">
    <desc>Names of people and places, lists of people, and more ways to give a date.</desc>
  </moduleSpec>

  <classSpec ident="att.datable.iso" type="atts" module="namesdates" predeclare="true">
    <desc>Dates in the wider notation of ISO 8601.</desc>
    <attList>
      <attDef ident="when-iso">
        <desc>The date or time, in ISO 8601.</desc>
        <datatype><dataRef key="teidata.temporal.iso"/></datatype>
      </attDef>
      <attDef ident="notBefore-iso">
        <desc>The soonest it can have been, in ISO 8601.</desc>
        <datatype><dataRef key="teidata.temporal.iso"/></datatype>
      </attDef>
      <attDef ident="notAfter-iso">
        <desc>The latest it can have been, in ISO 8601.</desc>
        <datatype><dataRef key="teidata.temporal.iso"/></datatype>
      </attDef>
      <attDef ident="from-iso">
        <desc>When it began, in ISO 8601.</desc>
        <datatype><dataRef key="teidata.temporal.iso"/></datatype>
      </attDef>
      <attDef ident="to-iso">
        <desc>When it ended, in ISO 8601.</desc>
        <datatype><dataRef key="teidata.temporal.iso"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.datable.custom" type="atts" module="namesdates" predeclare="true">
    <desc>Dates in a calendar of your choice.</desc>
    <attList>
      <attDef ident="when-custom">
        <desc>The date or time, in your chosen calendar.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
      <attDef ident="notBefore-custom">
        <desc>The soonest it can have been, in your chosen calendar.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
      <attDef ident="notAfter-custom">
        <desc>The latest it can have been, in your chosen calendar.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
      <attDef ident="from-custom">
        <desc>When it began, in your chosen calendar.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
      <attDef ident="to-custom">
        <desc>When it ended, in your chosen calendar.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
      <attDef ident="datingPoint">
        <desc>A link to the event from which the date is counted.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="datingMethod">
        <desc>A link to the calendar that you chose.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <elementSpec ident="persName" module="namesdates">
    <desc>A person's name.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.datable"/><memberOf key="att.editLike"/>
      <memberOf key="att.personal"/><memberOf key="att.typed"/>
      <memberOf key="model.nameLike.agent"/><memberOf key="model.persStateLike"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="placeName" module="namesdates">
    <desc>What a town, country or other place is called.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.datable"/><memberOf key="att.editLike"/>
      <memberOf key="att.personal"/><memberOf key="att.typed"/>
      <memberOf key="model.placeNamePart"/><memberOf key="model.settingPart"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="listPerson" module="namesdates">
    <desc>A register of people or characters, for names in the text to point at.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.declarable"/><memberOf key="att.sortable"/>
      <memberOf key="att.typed"/><memberOf key="model.listLike"/><memberOf key="model.orgPart"/>
    </classes>
    <content>
      <sequence>
        <classRef key="model.headLike" minOccurs="0" maxOccurs="unbounded"/>
        <elementRef key="desc" minOccurs="0" maxOccurs="unbounded"/>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <elementRef key="relation"/><elementRef key="listRelation"/>
        </alternate>
        <sequence maxOccurs="unbounded">
          <alternate maxOccurs="unbounded"><classRef key="model.personLike"/><elementRef key="listPerson"/></alternate>
          <alternate minOccurs="0" maxOccurs="unbounded">
            <elementRef key="relation"/><elementRef key="listRelation"/>
          </alternate>
        </sequence>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="person" module="namesdates">
    <desc>The entry for one person or character in a register.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.editLike"/><memberOf key="att.sortable"/>
      <memberOf key="model.personLike"/>
    </classes>
    <content>
      <alternate>
        <classRef key="model.pLike" maxOccurs="unbounded"/>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.personPart"/><classRef key="model.global"/><classRef key="model.ptrLike"/>
        </alternate>
      </alternate>
    </content>
    <attList>
      <attDef ident="role">
        <desc>The parts that they play, in keywords.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
      <attDef ident="sex">
        <desc>Their sex, in your project's keywords.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.sex"/></datatype>
      </attDef>
      <attDef ident="gender">
        <desc>Their gender, in your project's keywords.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.gender"/></datatype>
      </attDef>
      <attDef ident="age">
        <desc>Their time of life, like child or adult.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
    </attList>
  </elementSpec>
</specGrp>
