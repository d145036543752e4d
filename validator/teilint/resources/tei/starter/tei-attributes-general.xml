<specGrp xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <!-- Module tei: attributes for identifying, classifying and linking. -->
  <classSpec ident="att.global" type="atts" module="tei">
    <desc>Attributes that every element has.</desc>
    <classes>
      <memberOf key="att.global.analytic"/><memberOf key="att.global.change"/><memberOf key="att.global.facs"/>
      <memberOf key="att.global.linking"/><memberOf key="att.global.rendition"/>
      <memberOf key="att.global.responsibility"/><memberOf key="att.global.source"/>
    </classes>
    <attList>
      <attDef ident="xml:id">
        <desc>A name to point at this element by. No two in a document are the same.</desc>
        <datatype><dataRef name="ID"/></datatype>
      </attDef>
      <attDef ident="n">
        <desc>A number or short label, such as a page number. It may be repeated.</desc>
        <datatype><dataRef key="teidata.text"/></datatype>
      </attDef>
      <attDef ident="xml:lang">
        <desc>The language of the words inside, as a tag like en or la.</desc>
        <datatype><dataRef key="teidata.language"/></datatype>
      </attDef>
      <attDef ident="xml:base">
        <desc>The address from which relative links in here start.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="xml:space">
        <desc>Whether spaces and line ends in here have to be kept exactly.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="closed"><valItem ident="default"/><valItem ident="preserve"/></valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.global.rendition" type="atts" module="tei" predeclare="true">
    <desc>How something looks in the source.</desc>
    <attList>
      <attDef ident="rend">
        <desc>Its look in the source, in keywords of your own.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
      <attDef ident="style">
        <desc>Its look in the source, in a style language such as CSS.</desc>
        <datatype><dataRef key="teidata.text"/></datatype>
      </attDef>
      <attDef ident="rendition">
        <desc>Its look in the source, as links to styles defined elsewhere.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.global.responsibility" type="atts" module="tei" predeclare="true">
    <desc>Who stands behind a piece of markup, and how firmly.</desc>
    <attList>
      <attDef ident="cert">
        <desc>How sure the encoder is.</desc>
        <datatype><dataRef key="teidata.probCert"/></datatype>
      </attDef>
      <attDef ident="resp">
        <desc>Links to whoever made this judgement.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.global.source" type="atts" module="tei" predeclare="true">
    <desc>Where something was taken from.</desc>
    <attList>
      <attDef ident="source">
        <desc>Links to where this was taken from.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
        <constraintSpec ident="only_1_ODD_source" scheme="schematron">
          <constraint>
            <sch:rule context="tei:*[@source]">
              <sch:report test="contains(normalize-space(@source), ' ') and local-name() =
                  ('schemaSpec', 'moduleRef', 'elementRef', 'classRef', 'macroRef', 'dataRef')"
                >&lt;<sch:name/>&gt; can draw on one source only. Keep one address in @source.</sch:report>
            </sch:rule>
          </constraint>
        </constraintSpec>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.typed" type="atts" module="tei" predeclare="true">
    <desc>Sorting elements into kinds.</desc>
    <constraintSpec ident="subtypeTyped" scheme="schematron">
      <constraint>
        <sch:rule context="tei:*[@subtype]">
          <sch:assert test="exists(@type)"
            >&lt;<sch:name/>&gt; has @subtype but no @type. Add @type, or move the value there.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <attList>
      <attDef ident="type">
        <desc>What kind it is, in one word.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
      <attDef ident="subtype">
        <desc>A finer kind within its type.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.sortable" type="atts" module="tei">
    <desc>Putting entries in order.</desc>
    <attList>
      <attDef ident="sortKey">
        <desc>The word to file this under.</desc>
        <datatype><dataRef key="teidata.word"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.pointing" type="atts" module="tei">
    <desc>Links from one place to another.</desc>
    <attList>
      <attDef ident="targetLang">
        <desc>The language of what the link leads to.</desc>
        <datatype><dataRef key="teidata.language"/></datatype>
        <constraintSpec ident="targetLang" scheme="schematron">
          <constraint>
            <sch:rule context="tei:*[@targetLang and local-name() != 'schemaSpec']">
              <sch:assert test="exists(@target)"
                >&lt;<sch:name/>&gt; has @targetLang but leads nowhere. Add @target, or remove @targetLang.</sch:assert>
            </sch:rule>
          </constraint>
        </constraintSpec>
      </attDef>
      <attDef ident="target">
        <desc>Where the link leads: one address or several.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="evaluate">
        <desc>How many further steps to follow when the link leads to another link.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="closed"><valItem ident="all"/><valItem ident="one"/><valItem ident="none"/></valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.cReferencing" type="atts" module="tei">
    <desc>Links by customary citation.</desc>
    <attList>
      <attDef ident="cRef">
        <desc>The passage meant, cited the customary way, as by book and verse.</desc>
        <datatype><dataRef key="teidata.text"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.anchoring" type="atts" module="tei">
    <desc>How a note is tied to its passage.</desc>
    <attList>
      <attDef ident="anchored">
        <desc>Whether the source marks the very spot that the note belongs to.</desc>
        <datatype><dataRef key="teidata.truthValue"/></datatype>
        <defaultVal>true</defaultVal>
      </attDef>
      <attDef ident="targetEnd">
        <desc>Links to where the annotated passage stops.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.spanning" type="atts" module="tei">
    <desc>Markers whose effect lasts until a later point.</desc>
    <attList>
      <attDef ident="spanTo">
        <desc>A link to the later element at which this stretch stops.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
        <constraintSpec ident="spanTo-points-to-following" scheme="schematron">
          <constraint>
            <sch:rule context="tei:*[substring(@spanTo, 1, 1) = '#']">
              <sch:assert test=". &lt;&lt; id(substring-after(@spanTo, '#'))"
                >Nothing after this &lt;<sch:name/>&gt; answers to "<sch:value-of select="@spanTo"/>".
                Point @spanTo at the xml:id of a later element.</sch:assert>
            </sch:rule>
          </constraint>
        </constraintSpec>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.resourced" type="atts" module="tei">
    <desc>Elements that stand for another file.</desc>
    <attList>
      <attDef ident="url" usage="req">
        <desc>The address of the file.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.internetMedia" type="atts" module="tei">
    <desc>The format of another file.</desc>
    <attList>
      <attDef ident="mimeType">
        <desc>The file's format, like image/png.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.media" type="atts" module="tei">
    <desc>The size at which to show a picture.</desc>
    <classes><memberOf key="att.internetMedia"/></classes>
    <attList>
      <attDef ident="width">
        <desc>How wide to show it.</desc>
        <datatype><dataRef key="teidata.outputMeasurement"/></datatype>
      </attDef>
      <attDef ident="height">
        <desc>How tall to show it.</desc>
        <datatype><dataRef key="teidata.outputMeasurement"/></datatype>
      </attDef>
      <attDef ident="scale">
        <desc>The factor by which to enlarge or shrink it.</desc>
        <datatype><dataRef key="teidata.numeric"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.declarable" type="atts" module="tei">
    <desc>Statements in the header among which a passage can choose.</desc>
    <attList>
      <attDef ident="default">
        <desc>Whether this one holds for passages that choose none.</desc>
        <datatype><dataRef key="teidata.truthValue"/></datatype>
        <defaultVal>false</defaultVal>
        <valList type="closed"><valItem ident="true"/><valItem ident="false"/></valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.declaring" type="atts" module="tei">
    <desc>Passages that choose among statements in the header.</desc>
    <attList>
      <attDef ident="decls">
        <desc>Links to the statements in the header that hold here.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.docStatus" type="atts" module="tei">
    <desc>How far along a document is.</desc>
    <attList>
      <attDef ident="status">
        <desc>The stage that the document has reached.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <defaultVal>draft</defaultVal>
        <valList type="open">
          <valItem ident="approved"/><valItem ident="candidate"/><valItem ident="cleared"/>
          <valItem ident="deprecated"/><valItem ident="draft"/><valItem ident="embargoed"/>
          <valItem ident="expired"/><valItem ident="frozen"/><valItem ident="galley"/>
          <valItem ident="proposed"/><valItem ident="published"/><valItem ident="recommendation"/>
          <valItem ident="submitted"/><valItem ident="unfinished"/><valItem ident="withdrawn"/>
        </valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.cmc" type="atts" module="tei">
    <desc>For the content of chats, forums and other online messages.</desc>
    <attList>
      <attDef ident="generatedBy" module="cmc">
        <desc>Who or what produced this part of an online message.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <constraintSpec ident="CMC_generatedBy_within_post" scheme="schematron">
          <constraint>
            <sch:rule context="tei:*[@generatedBy]">
              <sch:assert test="self::tei:post or ancestor::tei:post"
                >This &lt;<sch:name/>&gt; is not part of a &lt;post&gt;, so it cannot have @generatedBy.</sch:assert>
            </sch:rule>
          </constraint>
        </constraintSpec>
        <valList type="semi">
          <valItem ident="human"/><valItem ident="template"/><valItem ident="system"/>
          <valItem ident="bot"/><valItem ident="unspecified"/>
        </valList>
      </attDef>
    </attList>
  </classSpec>
</specGrp>
