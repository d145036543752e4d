"""The names of specs and modules that came or went between two TEI releases.

They are kept here so that a retired name can be told from a slip without fetching old releases.
"""

RETIRED = {
    ("1.7.0", "2.9.1"): """
        att.ptrLike.form att.responsibility att.sourced data.code data.key forestGrp model.handDescPart
        model.persEventLike model.persTraitLike model.placeEventLike model.placeTraitLike
        model.publicationStmtPart relationGrp stringVal
    """,
    ("2.9.1", "3.1.0"): """
        att.readFrom att.source
    """,
    ("3.1.0", "3.5.0"): """
        data.certainty data.count data.duration.iso data.duration.w3c data.enumerated data.interval
        data.language data.name data.namespace data.numeric data.outputMeasurement data.pattern
        data.percentage data.point data.pointer data.probability data.replacement data.sex data.temporal.iso
        data.temporal.w3c data.text data.truthValue data.version data.versionNumber data.word
        data.xTruthValue data.xmlName data.xpath macro.anyXML macro.schemaPattern oVar pVar
        teidata.percentage
    """,
    ("3.6.0", "4.0.0"): """
        model.resourceLike
    """,
    ("4.0.0", "4.8.0"): """
        charName charProp glyphName localName model.glossLike model.qLike teidata.unboundedInt unicodeName
        value
    """,
    ("4.11.0", "4.12.0"): """
        re
    """,
}
INTRODUCED = {
    ("1.7.0", "2.9.1"): """
        abstract alternate att.breaking att.cReferencing att.citing att.datable.custom att.datcat
        att.deprecated att.edition att.fragmentable att.global.change att.global.rendition
        att.global.responsibility att.media att.milestoneUnit att.namespaceable att.patternReplacement
        att.repeatable att.resourced att.sortable att.styleDef att.witnessed calendar calendarDesc
        citedRange correspAction correspContext correspDesc gb licence line listApp listChange listForest
        listPrefixDef listRelation listTranspose media metamark mod model.availabilityPart model.certLike
        model.contentPart model.correspActionPart model.correspContextPart model.correspDescPart
        model.descLike model.eventLike model.linePart model.orgPart model.publicationStmtPart.agency
        model.publicationStmtPart.detail notatedMusic objectType prefixDef punctuation redo retrace
        scriptDesc scriptNote secl sequence sourceDoc spGrp styleDefDecl substJoin surfaceGrp textNode
        transpose undo xenoData
    """,
    ("2.9.1", "3.1.0"): """
        annotationBlock anyElement att.global.source att.notated att.partials att.written dataFacet dataRef
        dataSpec model model.lexicalRefinement modelGrp modelSequence msFrag outputRendition param paramList
        paramSpec schemaRef teidata.certainty teidata.count teidata.duration.iso teidata.duration.w3c
        teidata.enumerated teidata.interval teidata.language teidata.name teidata.namespace
        teidata.namespaceOrName teidata.nullOrName teidata.numeric teidata.outputMeasurement teidata.pattern
        teidata.point teidata.pointer teidata.prefix teidata.probCert teidata.probability
        teidata.replacement teidata.sex teidata.temporal.iso teidata.temporal.w3c teidata.text
        teidata.truthValue teidata.version teidata.versionNumber teidata.word teidata.xTruthValue
        teidata.xmlName teidata.xpath transcriptionDesc
    """,
    ("3.1.0", "3.5.0"): """
        att.ascribed.directed att.linguistic att.msClass empty listObject model.objectLike object
        objectIdentifier objectName path persona unit
    """,
    ("3.5.0", "3.6.0"): """
        att.formula conversion model.fsdDeclPart unitDecl unitDef
    """,
    ("3.6.0", "4.0.0"): """
        att.gaijiProp localProp model.describedResource model.resource model.standOffPart standOff
        unicodeProp unihanProp
    """,
    ("4.0.0", "4.8.0"): """
        annotation att.anchoring att.calendarSystem att.citeStructurePart att.cmc att.indentation
        att.lexicographic.normalized att.locatable att.predicate citeData citeStructure cmc ellipsis
        eventName gender listAnnotation macro.abContent macro.specialPara.cmc model.annotationLike
        model.annotationPart.body model.attributable model.cmc model.identEquiv model.identSynonyms
        model.paraPart noteGrp persPronouns post rb rt ruby teidata.authority teidata.gender
        teidata.temporal.working teidata.unboundedCount
    """,
    ("4.8.0", "4.9.0"): """
        att.scope constraintDecl
    """,
    ("4.11.0", "4.12.0"): """
        interleave
    """,
}
# The class that declares all the attributes of a retired one.
SUCCESSORS = {
    "att.readFrom": "att.global.source",
    "att.responsibility": "att.global.responsibility",
    "att.source": "att.global.source",
    "att.sourced": "att.edition",
}


def releases_around(name: str, table: dict[tuple[str, str], str]) -> tuple[str, str] | None:
    return next((releases for releases, names in table.items() if name in names.split()), None)
