<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <moduleSpec ident="figures">
    <desc>Illustrations.</desc>
  </moduleSpec>

  <elementSpec ident="figure" module="figures">
    <desc>An illustration, with its heading, caption and description.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.cmc"/><memberOf key="att.placement"/><memberOf key="att.typed"/>
      <memberOf key="att.written"/><memberOf key="model.global"/>
    </classes>
    <content>
      <alternate minOccurs="0" maxOccurs="unbounded">
        <classRef key="model.headLike"/><classRef key="model.common"/><elementRef key="figDesc"/>
        <classRef key="model.graphicLike"/><classRef key="model.global"/><classRef key="model.divBottom"/>
      </alternate>
    </content>
  </elementSpec>

  <elementSpec ident="figDesc" module="figures">
    <desc>What an illustration shows, for a reader who cannot see it.</desc>
    <classes><memberOf key="att.global"/></classes>
    <content><macroRef key="macro.limitedContent"/></content>
  </elementSpec>
</specGrp>
