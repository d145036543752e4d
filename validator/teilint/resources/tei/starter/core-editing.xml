<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <!-- Module core: what a source says, and what its editor makes of it. -->
  <elementSpec ident="choice" module="core">
    <desc>Two or more versions of the same words, such as a slip and its correction.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/>
      <memberOf key="model.linePart"/><memberOf key="model.pPart.editorial"/>
    </classes>
    <content>
      <alternate minOccurs="2" maxOccurs="unbounded"><classRef key="model.choicePart"/><elementRef key="choice"/></alternate>
    </content>
  </elementSpec>

  <elementSpec ident="sic" module="core">
    <desc>A mistake in the source, left as it stands.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/>
      <memberOf key="model.choicePart"/><memberOf key="model.pPart.transcriptional"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="corr" module="core">
    <desc>What the editor puts in place of a mistake.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.editLike"/><memberOf key="att.typed"/>
      <memberOf key="model.choicePart"/><memberOf key="model.pPart.transcriptional"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="orig" module="core">
    <desc>The source's own spelling.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/>
      <memberOf key="model.choicePart"/><memberOf key="model.pPart.transcriptional"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="reg" module="core">
    <desc>A spelling that the editor has made standard or modern.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.editLike"/><memberOf key="att.typed"/>
      <memberOf key="model.choicePart"/><memberOf key="model.pPart.transcriptional"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="abbr" module="core">
    <desc>A shortened word or phrase.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.typed"/>
      <memberOf key="model.choicePart"/><memberOf key="model.pPart.editorial"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
    <attList>
      <attDef ident="type" mode="change">
        <desc>How it was shortened, or what it is short for.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="open">
          <valItem ident="suspension"/><valItem ident="contraction"/><valItem ident="brevigraph"/>
          <valItem ident="superscription"/><valItem ident="acronym"/><valItem ident="title"/>
          <valItem ident="organization"/><valItem ident="geographic"/>
        </valList>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="expan" module="core">
    <desc>A shortened word, written out.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.editLike"/>
      <memberOf key="model.choicePart"/><memberOf key="model.pPart.editorial"/>
    </classes>
    <content><macroRef key="macro.phraseSeq"/></content>
  </elementSpec>

  <elementSpec ident="add" module="core">
    <desc>Words that someone wrote into the source afterwards.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.dimensions"/>
      <memberOf key="att.transcriptional"/><memberOf key="att.typed"/>
      <memberOf key="model.linePart"/><memberOf key="model.pPart.transcriptional"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="del" module="core">
    <desc>Words that someone struck out in the source.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.dimensions"/>
      <memberOf key="att.transcriptional"/><memberOf key="att.typed"/>
      <memberOf key="model.linePart"/><memberOf key="model.pPart.transcriptional"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
  </elementSpec>

  <elementSpec ident="gap" module="core">
    <desc>A place where the transcription skips something.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.dimensions"/>
      <memberOf key="att.editLike"/><memberOf key="att.timed"/><memberOf key="model.global.edit"/>
    </classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <classRef key="model.descLike"/><classRef key="model.certLike"/>
      </alternate>
    </content>
    <attList>
      <attDef ident="reason">
        <desc>Why it was skipped.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi">
          <valItem ident="cancelled"/><valItem ident="deleted"/><valItem ident="editorial"/><valItem ident="illegible"/>
          <valItem ident="inaudible"/><valItem ident="irrelevant"/><valItem ident="sampling"/>
        </valList>
      </attDef>
      <attDef ident="agent">
        <desc>What harmed the source, if that is why.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="open"><valItem ident="rubbing"/><valItem ident="mildew"/><valItem ident="smoke"/></valList>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="unclear" module="core">
    <desc>The transcriber's best guess at words that are hard to make out.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.dimensions"/><memberOf key="att.editLike"/>
      <memberOf key="model.choicePart"/><memberOf key="model.linePart"/><memberOf key="model.pPart.transcriptional"/>
    </classes>
    <content><macroRef key="macro.paraContent"/></content>
    <attList>
      <attDef ident="reason">
        <desc>What makes the words doubtful.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi">
          <valItem ident="illegible"/><valItem ident="inaudible"/><valItem ident="faded"/>
          <valItem ident="background_noise"/><valItem ident="eccentric_ductus"/>
        </valList>
      </attDef>
      <attDef ident="agent">
        <desc>What harmed the source, if that is why.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="open"><valItem ident="rubbing"/><valItem ident="mildew"/><valItem ident="smoke"/></valList>
      </attDef>
    </attList>
  </elementSpec>
</specGrp>
