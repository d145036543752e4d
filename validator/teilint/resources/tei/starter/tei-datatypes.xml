<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <!-- Module tei: the module itself, its datatypes and its macros. -->
  <moduleSpec ident="tei" type="core">
    <desc>The classes, macros and datatypes on which the other modules build.</desc>
  </moduleSpec>

  <dataSpec ident="teidata.certainty" module="tei">
    <desc>How sure one is, as a word.</desc>
    <content>
      <valList type="closed">
        <valItem ident="high"/><valItem ident="medium"/><valItem ident="low"/><valItem ident="unknown"/>
      </valList>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.count" module="tei">
    <desc>A whole number, zero or more.</desc>
    <content><dataRef name="nonNegativeInteger"/></content>
  </dataSpec>
  <dataSpec ident="teidata.enumerated" module="tei">
    <desc>One keyword, usually picked from a list.</desc>
    <content><dataRef key="teidata.word"/></content>
  </dataSpec>
  <dataSpec ident="teidata.gender" module="tei">
    <desc>A keyword for a gender.</desc>
    <content><dataRef key="teidata.enumerated"/></content>
  </dataSpec>
  <dataSpec ident="teidata.language" module="tei">
    <desc>A language tag such as en or de-CH, or nothing at all.</desc>
    <content>
      <alternate><dataRef name="language"/><valList><valItem ident=""/></valList></alternate>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.name" module="tei">
    <desc>One word that XML would accept as a name.</desc>
    <content><dataRef name="Name"/></content>
  </dataSpec>
  <dataSpec ident="teidata.numeric" module="tei">
    <desc>A number, written like 3, 0.25, 1e6 or 3/4.</desc>
    <content>
      <alternate>
        <dataRef name="double"/>
        <dataRef name="token" restriction="(\-?[\d]+/\-?[\d]+)"/>
        <dataRef name="decimal"/>
      </alternate>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.outputMeasurement" module="tei">
    <desc>A length on screen or paper, with its unit: 12px, 3.5cm, 50%.</desc>
    <content>
      <dataRef name="token" restriction="[\-+]?\d+(\.\d+)?(%|cm|mm|in|pt|pc|px|em|ex|ch|rem|vw|vh|vmin|vmax)"/>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.pointer" module="tei">
    <desc>An address without spaces: a URL, a file name, or # and an identifier.</desc>
    <content><dataRef name="anyURI" restriction="\S+"/></content>
  </dataSpec>
  <dataSpec ident="teidata.probability" module="tei">
    <desc>A number from 0 to 1.</desc>
    <content>
      <dataRef name="double">
        <dataFacet name="minInclusive" value="0"/><dataFacet name="maxInclusive" value="1"/>
      </dataRef>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.probCert" module="tei">
    <desc>How sure one is, as a word or as a number from 0 to 1.</desc>
    <content>
      <alternate><dataRef key="teidata.probability"/><dataRef key="teidata.certainty"/></alternate>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.sex" module="tei">
    <desc>A keyword for a sex.</desc>
    <content><dataRef key="teidata.enumerated"/></content>
  </dataSpec>
  <dataSpec ident="teidata.temporal.iso" module="tei">
    <desc>A date, time or interval in one of the notations of ISO 8601.</desc>
    <content>
      <alternate>
        <dataRef name="date"/><dataRef name="gYear"/><dataRef name="gMonth"/><dataRef name="gDay"/>
        <dataRef name="gYearMonth"/><dataRef name="gMonthDay"/><dataRef name="time"/><dataRef name="dateTime"/>
        <dataRef name="token" restriction="[0-9.,DHMPRSTWYZ/:+\-]+"/>
      </alternate>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.temporal.w3c" module="tei">
    <desc>A date or time, largest unit first: 1865, 1865-11, 1865-11-26, 18:00:00.</desc>
    <content>
      <alternate>
        <dataRef name="date"/><dataRef name="gYear"/><dataRef name="gMonth"/><dataRef name="gDay"/>
        <dataRef name="gYearMonth"/><dataRef name="gMonthDay"/><dataRef name="time"/><dataRef name="dateTime"/>
      </alternate>
    </content>
  </dataSpec>
  <dataSpec ident="teidata.text" module="tei">
    <desc>Free text; spaces are welcome.</desc>
    <content><dataRef name="string"/></content>
  </dataSpec>
  <dataSpec ident="teidata.truthValue" module="tei">
    <desc>One of true, false, 1 and 0.</desc>
    <content><dataRef name="boolean"/></content>
  </dataSpec>
  <dataSpec ident="teidata.version" module="tei">
    <desc>Up to three numbers joined by dots, like 4.10.2.</desc>
    <content><dataRef name="token" restriction="[\d]+(\.[\d]+){0,2}"/></content>
  </dataSpec>
  <dataSpec ident="teidata.word" module="tei">
    <desc>A run of visible characters with no space in it.</desc>
    <content><dataRef name="token" restriction="[^\p{C}\p{Z}]+"/></content>
  </dataSpec>
  <dataSpec ident="teidata.xmlName" module="tei">
    <desc>An XML name with no colon in it.</desc>
    <content><dataRef name="NCName"/></content>
  </dataSpec>
  <dataSpec ident="teidata.xTruthValue" module="tei">
    <desc>True or false, or a word saying that neither can be given.</desc>
    <content>
      <alternate>
        <dataRef name="boolean"/>
        <valList><valItem ident="unknown"/><valItem ident="inapplicable"/></valList>
      </alternate>
    </content>
  </dataSpec>

  <macroSpec ident="macro.abContent" module="tei">
    <desc>Whatever fits in a paragraph, and nested blocks too.</desc>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.paraPart"/><elementRef key="ab"/>
      </alternate>
    </content>
  </macroSpec>
  <macroSpec ident="macro.limitedContent" module="tei">
    <desc>An editor's own prose: no markup that is meant for transcribing.</desc>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.limitedPhrase"/><classRef key="model.inter"/>
      </alternate>
    </content>
  </macroSpec>
  <macroSpec ident="macro.paraContent" module="tei">
    <desc>Whatever fits in a paragraph.</desc>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded"><textNode/><classRef key="model.paraPart"/></alternate>
    </content>
  </macroSpec>
  <macroSpec ident="macro.phraseSeq" module="tei">
    <desc>Running text with inline markup.</desc>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.gLike"/><classRef key="model.attributable"/>
        <classRef key="model.phrase"/><classRef key="model.global"/>
      </alternate>
    </content>
  </macroSpec>
  <macroSpec ident="macro.phraseSeq.limited" module="tei">
    <desc>Running text with inline markup, less what is meant for transcribing.</desc>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.limitedPhrase"/><classRef key="model.global"/>
      </alternate>
    </content>
  </macroSpec>
  <macroSpec ident="macro.specialPara" module="tei">
    <desc>Running text, whole paragraphs, or a mixture of the two.</desc>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <textNode/><classRef key="model.gLike"/><classRef key="model.phrase"/><classRef key="model.inter"/>
        <classRef key="model.divPart"/><classRef key="model.global"/>
      </alternate>
    </content>
  </macroSpec>
  <macroSpec ident="macro.xtext" module="tei">
    <desc>Bare text, in which only special characters may be marked up.</desc>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded"><textNode/><classRef key="model.gLike"/></alternate>
    </content>
  </macroSpec>
</specGrp>
