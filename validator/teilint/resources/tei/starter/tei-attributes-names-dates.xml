<specGrp xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <!-- Module tei: attributes for who and when. -->
  <classSpec ident="att.canonical" type="atts" module="tei">
    <desc>Saying exactly who or what a name stands for.</desc>
    <attList>
      <attDef ident="key">
        <desc>The code of the thing named, in a catalogue or database.</desc>
        <datatype><dataRef key="teidata.text"/></datatype>
      </attDef>
      <attDef ident="ref">
        <desc>Links to a record of the thing named.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.naming" type="atts" module="tei">
    <desc>For all elements that name someone or something.</desc>
    <classes><memberOf key="att.canonical"/></classes>
    <attList>
      <attDef ident="role">
        <desc>The part that the one named plays, in keywords.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.enumerated"/></datatype>
      </attDef>
      <attDef ident="nymRef">
        <desc>Links to a record of the name itself, not of its bearer.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.personal" type="atts" module="tei">
    <desc>For proper names and their pieces.</desc>
    <classes><memberOf key="att.naming"/></classes>
    <attList>
      <attDef ident="full">
        <desc>Whether the name is written out.</desc>
        <datatype><dataRef key="teidata.enumerated"/></datatype>
        <defaultVal>yes</defaultVal>
        <valList type="closed">
          <valItem ident="yes"><desc>Written out.</desc></valItem>
          <valItem ident="abb"><desc>Shortened.</desc></valItem>
          <valItem ident="init"><desc>Just a first letter.</desc></valItem>
        </valList>
      </attDef>
      <attDef ident="sort">
        <desc>The rank of this piece when the whole name is filed.</desc>
        <datatype><dataRef key="teidata.count"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.ascribed" type="atts" module="tei">
    <desc>Who speaks or acts.</desc>
    <attList>
      <attDef ident="who">
        <desc>Links to whoever says or does this.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.ascribed.directed" type="atts" module="tei">
    <desc>Who speaks or acts, and towards whom.</desc>
    <classes><memberOf key="att.ascribed"/></classes>
    <attList>
      <attDef ident="toWhom">
        <desc>Links to whoever is addressed.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.datable" type="atts" module="tei">
    <desc>Placing something in time.</desc>
    <classes>
      <memberOf key="att.datable.custom"/><memberOf key="att.datable.iso"/><memberOf key="att.datable.w3c"/>
    </classes>
    <attList>
      <attDef ident="period">
        <desc>Links to the named eras that this falls in.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.datable.w3c" type="atts" module="tei">
    <desc>Dates written like 1865-11-26.</desc>
    <constraintSpec ident="att-datable-w3c-when" scheme="schematron">
      <constraint>
        <sch:rule context="tei:*[@when]">
          <sch:assert test="empty((@from, @to, @notBefore, @notAfter))" role="nonfatal"
            >&lt;<sch:name/>&gt; gives both an exact date (@when) and a range. Keep one of the two.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <constraintSpec ident="att-datable-w3c-from" scheme="schematron">
      <constraint>
        <sch:rule context="tei:*[@from]">
          <sch:assert test="empty(@notBefore)" role="nonfatal"
            >&lt;<sch:name/>&gt; gives its start twice. Keep @from if it is known, @notBefore if it is not.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <constraintSpec ident="att-datable-w3c-to" scheme="schematron">
      <constraint>
        <sch:rule context="tei:*[@to]">
          <sch:assert test="empty(@notAfter)" role="nonfatal"
            >&lt;<sch:name/>&gt; gives its end twice. Keep @to if it is known, @notAfter if it is not.</sch:assert>
        </sch:rule>
      </constraint>
    </constraintSpec>
    <attList>
      <attDef ident="when">
        <desc>The date or time, written like 1865-11-26 or 1865.</desc>
        <datatype><dataRef key="teidata.temporal.w3c"/></datatype>
      </attDef>
      <attDef ident="notBefore">
        <desc>The soonest it can have been.</desc>
        <datatype><dataRef key="teidata.temporal.w3c"/></datatype>
      </attDef>
      <attDef ident="notAfter">
        <desc>The latest it can have been.</desc>
        <datatype><dataRef key="teidata.temporal.w3c"/></datatype>
      </attDef>
      <attDef ident="from">
        <desc>When it began.</desc>
        <datatype><dataRef key="teidata.temporal.w3c"/></datatype>
      </attDef>
      <attDef ident="to">
        <desc>When it ended.</desc>
        <datatype><dataRef key="teidata.temporal.w3c"/></datatype>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.calendarSystem" type="atts" module="tei">
    <desc>The calendar that a written date follows.</desc>
    <attList>
      <attDef ident="calendar">
        <desc>Links to the calendars that the wording of this date follows.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.pointer"/></datatype>
        <constraintSpec ident="calendar_attr_on_empty_element" scheme="schematron">
          <constraint>
            <sch:rule context="tei:*[@calendar]">
              <sch:report test="normalize-space() = ''"
                >@calendar is about the wording of a date, and this &lt;<sch:name/>&gt; is empty.
                Write the date in it, or remove @calendar.</sch:report>
            </sch:rule>
          </constraint>
        </constraintSpec>
      </attDef>
    </attList>
  </classSpec>

  <classSpec ident="att.timed" type="atts" module="tei">
    <desc>Placing something on the timeline of a recording.</desc>
    <classes><memberOf key="att.duration"/></classes>
    <attList>
      <attDef ident="start">
        <desc>A link to the moment when it begins.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
      <attDef ident="end">
        <desc>A link to the moment when it stops.</desc>
        <datatype><dataRef key="teidata.pointer"/></datatype>
      </attDef>
    </attList>
  </classSpec>
</specGrp>
