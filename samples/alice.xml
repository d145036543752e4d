<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="alice.odd" type="application/tei+xml" schematypens="http://www.tei-c.org/ns/1.0"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:tbe="http://teibyexample.org/ns/TBE" xml:lang="en">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>A Mad Tea-Party: extracts</title>
        <author>Lewis Carroll</author>
      </titleStmt>
      <publicationStmt><p>A sample of teilint. Carroll's text is in the public domain.</p></publicationStmt>
      <sourceDesc>
        <bibl>
          <title level="m">Alice's Adventures in Wonderland</title>, first published in
          <pubPlace>London</pubPlace> by <publisher>Macmillan</publisher>,
          <date when="1865-11">November 1865</date>.
        </bibl>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="cast">
        <listPerson>
          <person xml:id="alice"><persName tbe:ontStatus="realistic">Alice</persName></person>
          <person xml:id="hatter"><persName tbe:ontStatus="fantastic">The Hatter</persName></person>
          <person xml:id="hare"><tbe:animalName tbe:ontStatus="fantastic">The March Hare</tbe:animalName></person>
          <person xml:id="dormouse"><tbe:animalName tbe:ontStatus="fantastic">The Dormouse</tbe:animalName></person>
        </listPerson>
      </div>
    </front>
    <body>
      <div type="chapter" n="7">
        <head>A Mad Tea-Party</head>
        <p>There was a table set out under a tree in front of the house, and the
          <tbe:animalName ref="#hare" tbe:ontStatus="fantastic">March Hare</tbe:animalName> and the
          <persName ref="#hatter">Hatter</persName> were having tea at it: a
          <tbe:animalName ref="#dormouse" tbe:ontStatus="fantastic">Dormouse</tbe:animalName> was sitting
          between them, fast asleep, and the other two were using it as a cushion, resting their elbows
          on it, and talking over its head.</p>
        <gap reason="sampling"/>
        <p><q who="#hare">Have some wine,</q> the
          <tbe:animalName ref="#hare" tbe:ontStatus="fantastic">March Hare</tbe:animalName> said in an
          encouraging tone.</p>
        <p><persName ref="#alice">Alice</persName> looked all round the table, but there was nothing on
          it but tea. <q who="#alice">I don't see any wine,</q> she remarked.</p>
        <p><q who="#hare">There isn't any,</q> said the
          <tbe:animalName ref="#hare" tbe:ontStatus="fantastic">March Hare</tbe:animalName>.</p>
        <gap reason="sampling"/>
        <p><q who="#alice">I do,</q> <persName ref="#alice">Alice</persName> hastily replied;
          <q who="#alice">at least—at least I mean what I say—that's the same thing, you know.</q></p>
        <p><q who="#hatter">Not the same thing a bit!</q> said the <persName ref="#hatter">Hatter</persName>.</p>
        <gap reason="sampling"/>
        <q who="#hatter">
          <lg type="song">
            <l>Twinkle, twinkle, little <tbe:animalName tbe:ontStatus="realistic">bat</tbe:animalName>!</l>
            <l>How I wonder what you're at!</l>
          </lg>
        </q>
      </div>
    </body>
  </text>
</TEI>
