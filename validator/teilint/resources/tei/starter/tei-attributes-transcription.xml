<specGrp xmlns="http://www.tei-c.org/ns/1.0">
  <!-- Module tei: attributes for describing a source and an editor's work on it. -->
  <classSpec ident="att.breaking" type="atts" module="tei">
    <desc>Breaks that may fall in the middle of a word.</desc>
    <attList>
      <attDef ident="break" usage="rec">
        <desc>Whether a word ends here: no, if it runs on past the break.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList><valItem ident="yes"/><valItem ident="no"/><valItem ident="maybe"/></valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.edition" type="atts" module="tei">
    <desc>Features that only some editions have.</desc>
    <attList>
      <attDef ident="ed">
        <desc>Short names of the editions that have this.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
      <attDef ident="edRef">
        <desc>Links to the editions that have this.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.fragmentable" type="atts" module="tei">
    <desc>Units that may be split, like a verse shared by two speakers.</desc>
    <attList>
      <attDef ident="part">
        <desc>Whether this is just a piece of a unit, and which piece.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <defaultVal>N</defaultVal>
        <valList type="closed">
          <valItem ident="Y"><desc>Some piece.</desc></valItem>
          <valItem ident="N"><desc>Not known to be a piece.</desc></valItem>
          <valItem ident="I"><desc>The first piece.</desc></valItem>
          <valItem ident="M"><desc>A middle piece.</desc></valItem>
          <valItem ident="F"><desc>The last piece.</desc></valItem>
        </valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.divLike" type="atts" module="tei">
    <desc>For sections and stanzas.</desc>
    <classes><memberOf key="att.fragmentable"/><memberOf key="att.metrical"/></classes>
    <attList>
      <attDef ident="org">
        <desc>Whether its parts are read in order (uniform) or merely collected (composite).</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <defaultVal>uniform</defaultVal>
        <valList type="closed"><valItem ident="composite"/><valItem ident="uniform"/></valList>
      </attDef>
      <attDef ident="sample">
        <desc>Which part of the original is given here, if not all of it.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <defaultVal>complete</defaultVal>
        <valList type="closed">
          <valItem ident="initial"/><valItem ident="medial"/><valItem ident="final"/>
          <valItem ident="unknown"/><valItem ident="complete"/>
        </valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.placement" type="atts" module="tei">
    <desc>Position on the page.</desc>
    <attList>
      <attDef ident="place" usage="rec">
        <desc>Where on the page it is written.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi">
          <valItem ident="top"/><valItem ident="bottom"/><valItem ident="margin"/><valItem ident="opposite"/>
          <valItem ident="overleaf"/><valItem ident="above"/><valItem ident="right"/><valItem ident="below"/>
          <valItem ident="left"/><valItem ident="end"/><valItem ident="inline"/><valItem ident="inspace"/>
        </valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.written" type="atts" module="tei">
    <desc>Whose handwriting it is.</desc>
    <attList>
      <attDef ident="hand">
        <desc>A link to a record of the handwriting.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.notated" type="atts" module="tei">
    <desc>Content written in a special notation.</desc>
    <attList>
      <attDef ident="notation">
        <desc>Which notation it is written in.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.editLike" type="atts" module="tei">
    <desc>The grounds for a change or a reading.</desc>
    <attList>
      <attDef ident="evidence">
        <desc>What this reading rests on.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi"><valItem ident="internal"/><valItem ident="external"/><valItem ident="conjecture"/></valList>
      </attDef>
      <attDef ident="instant">
        <desc>Whether the writer made the change at once, while still writing.</desc>
        <datatype><dataRef key="teidata.xTruthValue"/></datatype>
        <defaultVal>false</defaultVal>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.transcriptional" type="atts" module="tei">
    <desc>Changes that a writer or copyist made on the page.</desc>
    <classes><memberOf key="att.editLike"/><memberOf key="att.placement"/><memberOf key="att.written"/></classes>
    <attList>
      <attDef ident="status">
        <desc>Whether the change went wrong, as by striking out too much.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <defaultVal>unremarkable</defaultVal>
        <valList type="open">
          <valItem ident="duplicate"/><valItem ident="duplicate-partial"/><valItem ident="excessStart"/>
          <valItem ident="excessEnd"/><valItem ident="shortStart"/><valItem ident="shortEnd"/>
          <valItem ident="partial"/><valItem ident="unremarkable"/>
        </valList>
      </attDef>
      <attDef ident="cause">
        <desc>Why the change seems to have been made.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
      <attDef ident="seq">
        <desc>Its number in the order in which the changes were made.</desc>
        <datatype><dataRef key="teidata.count"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.dimensions" type="atts" module="tei">
    <desc>How big or long something is.</desc>
    <classes><memberOf key="att.ranging"/></classes>
    <attList>
      <attDef ident="unit">
        <desc>What the size is counted in.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi">
          <valItem ident="cm"/><valItem ident="mm"/><valItem ident="in"/><valItem ident="line"/><valItem ident="char"/>
        </valList>
      </attDef>
      <attDef ident="quantity">
        <desc>How many of those units.</desc>
        <datatype><dataRef key="teidata.numeric"/></datatype>
      </attDef>
      <attDef ident="extent">
        <desc>The size in free words, like "about two lines".</desc>
        <datatype><dataRef key="teidata.text"/></datatype>
      </attDef>
      <attDef ident="precision">
        <desc>How exact the figures are.</desc>
        <datatype><dataRef key="teidata.certainty"/></datatype>
      </attDef>
      <attDef ident="scope">
        <desc>When several things were measured, how many of them the figure fits.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="open"><valItem ident="all"/><valItem ident="most"/><valItem ident="range"/></valList>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.ranging" type="atts" module="tei">
    <desc>Figures known only within bounds.</desc>
    <attList>
      <attDef ident="atLeast">
        <desc>The low end of an estimate.</desc>
        <datatype><dataRef key="teidata.numeric"/></datatype>
      </attDef>
      <attDef ident="atMost">
        <desc>The high end of an estimate.</desc>
        <datatype><dataRef key="teidata.numeric"/></datatype>
      </attDef>
      <attDef ident="min">
        <desc>The smallest of several measurements.</desc>
        <datatype><dataRef key="teidata.numeric"/></datatype>
      </attDef>
      <attDef ident="max">
        <desc>The largest of several measurements.</desc>
        <datatype><dataRef key="teidata.numeric"/></datatype>
      </attDef>
      <attDef ident="confidence">
        <desc>The chance, from 0 to 1, that the true figure is within the bounds.</desc>
        <datatype><dataRef key="teidata.probability"/></datatype>
      </attDef>
    </attList>
  </classSpec>
</specGrp>
