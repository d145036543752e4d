<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="alice.odd" type="application/tei+xml" schematypens="http://www.tei-c.org/ns/1.0"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:tbe="http://teibyexample.org/ns/TBE" xml:lang="en">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>A Mad Tea-Party: extracts, with six mistakes to mend</title>
        <author>Lewis Carroll</author>
      </titleStmt>
      <publicationStmt><p>A sample of teilint. Carroll's text is in the public domain.</p></publicationStmt>
      <sourceDesc>
        <bibl>
          <title level="m">Alice's Adventures in Wonderland</title>, first published in
          <!-- 1. A date in @when starts with the year: 1865-11. -->
          <date when="11/1865">November 1865</date>.
        </bibl>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="cast">
        <listPerson>
          <person xml:id="alice"><persName>Alice</persName></person>
          <person xml:id="hatter"><persName>The Hatter</persName></person>
          <person xml:id="hare"><tbe:animalName>The March Hare</tbe:animalName></person>
          <person xml:id="dormouse"><tbe:animalName>The Dormouse</tbe:animalName></person>
        </listPerson>
      </div>
    </front>
    <body>
      <div type="chapter" n="7">
        <!-- 2. TEI has hi, but alice.odd does not select it. -->
        <head>A <hi rend="italic">Mad</hi> Tea-Party</head>
        <p>There was a table set out under a tree in front of the house, and the
          <!-- 3. The ODD lists three values for tbe:ontStatus, and this is none of them. -->
          <tbe:animalName ref="#hare" tbe:ontStatus="imaginary">March Hare</tbe:animalName> and the
          <!-- 4. Capital letters matter: the element is persName. -->
          <persname>Hatter</persname> were having tea at it: a
          <!-- 5. The ODD's Schematron rule wants a link to the cast: ref="#dormouse". -->
          <tbe:animalName tbe:ontStatus="fantastic">Dormouse</tbe:animalName> was sitting
          between them, fast asleep.</p>
        <gap reason="sampling"/>
        <p><persName ref="#alice">Alice</persName> looked all round the table, but there was nothing on
          it but tea.
          <!-- 6. The ODD asks who speaks each speech: who="#alice". -->
          <q>I don't see any wine,</q> she remarked.</p>
      </div>
    </body>
  </text>
</TEI>
