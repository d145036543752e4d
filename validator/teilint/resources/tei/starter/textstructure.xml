<specGrp xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <!-- Module textstructure: the module itself, and a document's large parts. -->
  <moduleSpec ident="textstructure">
    <desc>The skeleton of a document: its root, large parts, sections and title page.</desc>
  </moduleSpec>

  <elementSpec ident="TEI" module="textstructure">
    <desc>A whole document: a header, then the text.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.typed"/><memberOf key="model.describedResource"/></classes>
    <content>
      <sequence>
        <elementRef key="teiHeader"/>
        <alternate>
          <sequence>
            <classRef key="model.resource" maxOccurs="unbounded"/>
            <elementRef key="TEI" minOccurs="0" maxOccurs="unbounded"/>
          </sequence>
          <elementRef key="TEI" maxOccurs="unbounded"/>
        </alternate>
      </sequence>
    </content>
    <attList>
      <attDef ident="version">
        <desc>The TEI release that the document follows.</desc>
        <datatype><dataRef key="teidata.version"/></datatype>
      </attDef>
    </attList>
  </elementSpec>

  <elementSpec ident="text" module="textstructure">
    <desc>The work itself: its body, and any front and back matter.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.declaring"/><memberOf key="att.typed"/>
      <memberOf key="att.written"/><memberOf key="model.resource"/>
    </classes>
    <content>
      <sequence>
        <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        <sequence minOccurs="0">
          <elementRef key="front"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
        <alternate><elementRef key="body"/><elementRef key="group"/></alternate>
        <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        <sequence minOccurs="0">
          <elementRef key="back"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="front" module="textstructure">
    <desc>The pages before the work proper, such as a title page or a preface.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.declaring"/></classes>
    <content>
      <sequence>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.frontPart"/><classRef key="model.pLike"/>
          <classRef key="model.pLike.front"/><classRef key="model.global"/>
        </alternate>
        <sequence minOccurs="0">
          <alternate>
            <sequence>
              <classRef key="model.div1Like"/>
              <alternate minOccurs="0" maxOccurs="unbounded">
                <classRef key="model.div1Like"/><classRef key="model.frontPart"/><classRef key="model.global"/>
              </alternate>
            </sequence>
            <sequence>
              <classRef key="model.divLike"/>
              <alternate minOccurs="0" maxOccurs="unbounded">
                <classRef key="model.divLike"/><classRef key="model.frontPart"/><classRef key="model.global"/>
              </alternate>
            </sequence>
          </alternate>
          <sequence minOccurs="0">
            <classRef key="model.divBottom"/>
            <alternate minOccurs="0" maxOccurs="unbounded">
              <classRef key="model.divBottom"/><classRef key="model.global"/>
            </alternate>
          </sequence>
        </sequence>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="body" module="textstructure">
    <desc>The main part of a work.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.declaring"/></classes>
    <content>
      <sequence>
        <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        <sequence minOccurs="0">
          <classRef key="model.divTop"/>
          <alternate minOccurs="0" maxOccurs="unbounded">
            <classRef key="model.global"/><classRef key="model.divTop"/>
          </alternate>
        </sequence>
        <sequence minOccurs="0">
          <classRef key="model.divGenLike"/>
          <alternate minOccurs="0" maxOccurs="unbounded">
            <classRef key="model.global"/><classRef key="model.divGenLike"/>
          </alternate>
        </sequence>
        <!-- Sections of one style, or loose blocks and then perhaps sections. -->
        <alternate>
          <sequence maxOccurs="unbounded">
            <classRef key="model.divLike"/>
            <alternate minOccurs="0" maxOccurs="unbounded">
              <classRef key="model.global"/><classRef key="model.divGenLike"/>
            </alternate>
          </sequence>
          <sequence maxOccurs="unbounded">
            <classRef key="model.div1Like"/>
            <alternate minOccurs="0" maxOccurs="unbounded">
              <classRef key="model.global"/><classRef key="model.divGenLike"/>
            </alternate>
          </sequence>
          <sequence>
            <sequence maxOccurs="unbounded">
              <alternate><elementRef key="schemaSpec"/><classRef key="model.common"/></alternate>
              <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
            </sequence>
            <alternate minOccurs="0">
              <sequence maxOccurs="unbounded">
                <classRef key="model.divLike"/>
                <alternate minOccurs="0" maxOccurs="unbounded">
                  <classRef key="model.global"/><classRef key="model.divGenLike"/>
                </alternate>
              </sequence>
              <sequence maxOccurs="unbounded">
                <classRef key="model.div1Like"/>
                <alternate minOccurs="0" maxOccurs="unbounded">
                  <classRef key="model.global"/><classRef key="model.divGenLike"/>
                </alternate>
              </sequence>
            </alternate>
          </sequence>
        </alternate>
        <sequence minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.divBottom"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
        </sequence>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="back" module="textstructure">
    <desc>The pages after the work proper, such as an appendix or an index.</desc>
    <classes><memberOf key="att.global"/><memberOf key="att.declaring"/></classes>
    <content>
      <sequence>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.frontPart"/><classRef key="model.pLike.front"/><classRef key="model.pLike"/>
          <classRef key="model.listLike"/><classRef key="model.global"/>
        </alternate>
        <alternate minOccurs="0">
          <sequence>
            <classRef key="model.div1Like"/>
            <alternate minOccurs="0" maxOccurs="unbounded">
              <classRef key="model.frontPart"/><classRef key="model.div1Like"/><classRef key="model.global"/>
            </alternate>
          </sequence>
          <sequence>
            <classRef key="model.divLike"/>
            <alternate minOccurs="0" maxOccurs="unbounded">
              <classRef key="model.frontPart"/><classRef key="model.divLike"/><classRef key="model.global"/>
            </alternate>
          </sequence>
        </alternate>
        <sequence minOccurs="0">
          <classRef key="model.divBottomPart"/>
          <alternate minOccurs="0" maxOccurs="unbounded">
            <classRef key="model.divBottomPart"/><classRef key="model.global"/>
          </alternate>
        </sequence>
      </sequence>
    </content>
  </elementSpec>

  <elementSpec ident="div" module="textstructure">
    <desc>A chapter, act, letter or other section. It can hold smaller sections.</desc>
    <classes>
      <memberOf key="att.global"/><memberOf key="att.declaring"/><memberOf key="att.divLike"/>
      <memberOf key="att.placement"/><memberOf key="att.typed"/><memberOf key="att.written"/>
      <memberOf key="model.divLike"/>
    </classes>
    <content>
      <sequence>
        <alternate minOccurs="0" maxOccurs="unbounded">
          <classRef key="model.divTop"/><classRef key="model.global"/>
        </alternate>
        <sequence minOccurs="0">
          <alternate>
            <sequence maxOccurs="unbounded">
              <alternate><classRef key="model.divLike"/><classRef key="model.divGenLike"/></alternate>
              <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
            </sequence>
            <sequence>
              <sequence maxOccurs="unbounded">
                <alternate><elementRef key="schemaSpec"/><classRef key="model.common"/></alternate>
                <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
              </sequence>
              <sequence minOccurs="0" maxOccurs="unbounded">
                <alternate><classRef key="model.divLike"/><classRef key="model.divGenLike"/></alternate>
                <classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
              </sequence>
            </sequence>
          </alternate>
          <sequence minOccurs="0" maxOccurs="unbounded">
            <classRef key="model.divBottom"/><classRef key="model.global" minOccurs="0" maxOccurs="unbounded"/>
          </sequence>
        </sequence>
      </sequence>
    </content>
    <constraintSpec ident="abstractModel-structure-div-in-l" scheme="schematron">
      <constraint>
        <sch:rule context="tei:div[not(ancestor::tei:floatingText)]">
          <sch:report test="ancestor::tei:l"
            >This &lt;div&gt; is inside a line of verse. Close the &lt;l&gt; before a section starts.</sch:report>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <constraintSpec ident="abstractModel-structure-div-in-ab-or-p" scheme="schematron">
      <constraint>
        <sch:rule context="tei:div[not(ancestor::tei:floatingText)]">
          <sch:report test="ancestor::tei:p | ancestor::tei:ab"
            >This &lt;div&gt; is inside a &lt;p&gt; or an &lt;ab&gt;. Close that before a section starts.</sch:report>
        </sch:rule>
      </constraint>
    </constraintSpec>
  </elementSpec>
</specGrp>
