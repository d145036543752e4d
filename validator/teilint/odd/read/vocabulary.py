"""All the markup of ODD, and of the RELAX NG in it, in every release of P5, and what is done about it.

The table is ours, not read from a tagdocs module: it says what this version of teilint understands.
`parts.PartReader` holds each element that is read against its form, and reports what the form lacks.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from teilint.odd.syntax import R, T


class Form(NamedTuple):
    """What an element may have in one role. Attributes are bare names, and children are tags.

    `applied` and `parts` shape the schema. `inert` and `prose` have no bearing on a verdict. `reported` are
    those of ODD that have no effect here, whatever their author may hope. A `single` part counts once.
    """

    applied: frozenset[str]
    inert: frozenset[str]
    parts: frozenset[str]
    prose: frozenset[str]
    reported: frozenset[str]
    single: frozenset[str]
    values: Mapping[str, tuple[str, ...]]
    holds_text: bool


def _tags(names: str) -> frozenset[str]:
    return frozenset(R + name[4:] if name.startswith("rng:") else T + name for name in names.split())


# The attributes of every TEI element. Those in a namespace, such as xml:id, are not listed.
GLOBAL = frozenset(
    "n rend style rendition corresp synch sameAs copyOf next prev exclude select ana facs change cert resp "  # noqa: SIM905
    "source generatedBy".split()
)
# Descriptions, examples, and the processing model, which says how to display a document.
_PROSE = _tags(
    "desc gloss equiv altIdent remarks exemplum listRef valDesc idno model modelGrp modelSequence paramList "
    "outputRendition rendition certainty precision respons p note"
)
# What may stand between paragraphs, and so between the declarations of a group.
_BLOCKS = _tags(
    "ab l lg sp spGrp floatingText u post eTree graph tree forest forestGrp listForest "
    "annotationBlock schemaSpec"
)
# The rest of the tagdocs module, which stands only inside prose.
DOCUMENTATION = _tags("att code eg egXML gi ident param paramSpec specDesc specList stringVal tag val")
_NO_VALUES: Mapping[str, tuple[str, ...]] = MappingProxyType({})


def _tei(
    applied: str = "",
    inert: str = "",
    parts: str = "",
    *,
    reported: str = "",
    single: str = "",
    values: Mapping[str, tuple[str, ...]] = _NO_VALUES,
    text: bool = False,
) -> Form:
    """In `reported`, attributes have an @."""
    used, children = frozenset(applied.split()), _tags(f"{parts} {single}")
    unused = frozenset(each[1:] if each[0] == "@" else T + each for each in reported.split())
    harmless = (GLOBAL | frozenset(inert.split())) - used - unused
    return Form(used, harmless, children, _PROSE - children, unused, _tags(single), values, text)


def _rng(applied: str = "", parts: str = "", *, text: bool = False) -> Form:
    values = {"combine": ("choice", "interleave")}
    used = frozenset(f"ns datatypeLibrary {applied}".split())
    return Form(used, frozenset(), _tags(parts), frozenset(), frozenset(), frozenset(), values, text)


_BOOLEAN = ("true", "false", "1", "0")
_COUNTS = "minOccurs maxOccurs"
_SPEC = "ident mode module validUntil prefix"
_OF_SPEC = "predeclare status"
_FACETS = (
    *("length", "minLength", "maxLength", "pattern", "enumeration", "whiteSpace"),
    *("minInclusive", "maxInclusive", "minExclusive", "maxExclusive", "totalDigits", "fractionDigits"),
)
# Values that TEI has given up or spelt otherwise, which are read but never suggested.
OLD_VALUES = {"usage": ("mwa", "rwa")}
_PATTERNS = (
    "elementRef classRef macroRef dataRef anyElement sequence alternate interleave textNode empty valList "
    "rng:element rng:attribute rng:group rng:choice rng:interleave rng:optional rng:zeroOrMore rng:oneOrMore "
    "rng:list rng:mixed rng:ref rng:parentRef rng:empty rng:text rng:value rng:data rng:notAllowed "
    "rng:externalRef rng:grammar rng:div"
)
_NAMES = "rng:name rng:anyName rng:nsName rng:choice"
_DEFINITIONS = "rng:define rng:start rng:div rng:include"
_DECLARATIONS = (
    "elementSpec classSpec macroSpec dataSpec constraintSpec constraintDecl moduleSpec "
    "moduleRef elementRef classRef macroRef dataRef specGrp specGrpRef"
)
PATTERNS, DECLARATIONS = _tags(_PATTERNS), _tags(_DECLARATIONS)
HOLDER_TAGS = (T + "schemaSpec", T + "specGrp")

_TEI_FORMS = {
    "schemaSpec": _tei(
        "ident start ns prefix source targetLang docLang defaultExceptions",
        f"{_OF_SPEC} mode module validUntil",
        _DECLARATIONS,
    ),
    "specGrp": _tei(parts=_DECLARATIONS),
    "specGrpRef": _tei("target"),
    "moduleSpec": _tei("ident mode", f"{_OF_SPEC} module validUntil type subtype"),
    # A prefix names patterns only, and those of a module keep their own.
    "moduleRef": _tei("key include except mode source", "prefix url", reported="@exclude content"),
    "elementSpec": _tei(
        f"{_SPEC} ns",
        f"{_OF_SPEC} usage",
        "classes attList constraintSpec altIdent",
        single="content valList",
    ),
    # `generate` only limits the ways in which an ODD may refer to the class.
    "classSpec": _tei(
        f"{_SPEC} type",
        f"{_OF_SPEC} subtype generate ns",
        "classes attList constraintSpec altIdent",
        values={"type": ("model", "atts")},
    ),
    # `type` and <stringVal> are for the entities of a DTD.
    "macroSpec": _tei(
        _SPEC, f"{_OF_SPEC} type", "constraintSpec altIdent", single="content valList", reported="stringVal"
    ),
    "dataSpec": _tei(_SPEC, _OF_SPEC, "constraintSpec altIdent", single="content valList datatype dataRef"),
    "altIdent": _tei(inert="type subtype", reported="g", text=True),
    "classes": _tei("mode", parts="memberOf"),
    "memberOf": _tei("key mode min max", text=True)._replace(prose=_PROSE | _tags("g")),
    "attList": _tei("org", parts="attDef attRef attList", values={"org": ("group", "choice")}),
    "attDef": _tei(
        "ident mode usage ns validUntil",
        f"{_OF_SPEC} module",
        "constraintSpec altIdent",
        single="datatype valList defaultVal",
        values={"usage": ("req", "rec", "opt")},
    ),
    "attRef": _tei("class key name mode"),
    "datatype": _tei(f"{_COUNTS} autoPrefix", parts=_PATTERNS, reported="@context"),
    "defaultVal": _tei("mode", "validUntil", text=True),
    "valList": _tei(
        "type mode", "validUntil repeatable", "valItem", values={"type": ("closed", "semi", "open")}
    ),
    "valItem": _tei("ident mode validUntil", parts="altIdent"),
    # What these hold in other namespaces is the rules themselves, which the Schematron reader accounts for.
    "constraintSpec": _tei("ident mode module scheme", f"{_OF_SPEC} validUntil type subtype", "constraint"),
    "constraint": _tei(),
    "constraintDecl": _tei("scheme queryBinding"),
    "content": _tei(
        "autoPrefix allowText", parts=_PATTERNS, values={"autoPrefix": _BOOLEAN, "allowText": _BOOLEAN}
    ),
    "sequence": _tei(
        f"{_COUNTS} preserveOrder", parts=_PATTERNS, reported="@context", values={"preserveOrder": _BOOLEAN}
    ),
    "alternate": _tei(_COUNTS, parts=_PATTERNS, reported="@context"),
    "interleave": _tei(_COUNTS, parts=_PATTERNS),
    # Old ODDs, and the TEI's own tests, write name for key.
    "elementRef": _tei(f"key name {_COUNTS}", reported="@context @source @mode"),
    "classRef": _tei(f"key name expand include except {_COUNTS}", reported="@context @source @mode @exclude"),
    "macroRef": _tei(f"key name {_COUNTS}", reported="@source @mode"),
    "dataRef": _tei(f"key name ref restriction {_COUNTS}", parts="dataFacet", reported="@source @mode"),
    "dataFacet": _tei("name value", values={"name": _FACETS}),
    "anyElement": _tei(f"require except {_COUNTS}", reported="@context @exclude"),
    "textNode": _tei()._replace(prose=_PROSE | _tags("empty")),
    "empty": _tei(),
}
_RNG_FORMS = {
    **dict.fromkeys(("element", "attribute"), _rng("name", f"{_PATTERNS} {_NAMES}")),
    **dict.fromkeys(
        (
            "group",
            "choice",
            "interleave",
            "optional",
            "zeroOrMore",
            "oneOrMore",
            "list",
            "mixed",
            "except",
            "div",
        ),
        _rng(parts=_PATTERNS),
    ),
    **dict.fromkeys(("ref", "parentRef"), _rng("name")),
    **dict.fromkeys(("empty", "text", "notAllowed"), _rng()),
    **dict.fromkeys(("anyName", "nsName"), _rng(parts="rng:except")),
    "name": _rng(text=True),
    "value": _rng("type", text=True),
    "data": _rng("type", "rng:param rng:except"),
    "param": _rng("name", text=True),
    "externalRef": _rng("href"),
    "grammar": _rng(parts=_DEFINITIONS),
    "include": _rng("href", _DEFINITIONS),
    "define": _rng("name combine", _PATTERNS),
    "start": _rng("combine", _PATTERNS),
}
for _name in ("schemaSpec", "specGrp"):
    _TEI_FORMS[_name] = _TEI_FORMS[_name]._replace(prose=_PROSE | _BLOCKS)
# By tag, each element in its usual role. The other roles follow.
FORMS = {T + name: form for name, form in _TEI_FORMS.items()} | {
    R + name: form for name, form in _RNG_FORMS.items()
}

_OF_CONTENT = "@minOccurs @maxOccurs @context"
# Directly in a schemaSpec or specGrp, a reference selects.
SELECTING = {
    T + "moduleRef": FORMS[T + "moduleRef"],
    T + "elementRef": _tei("key mode source", reported=_OF_CONTENT),
    T + "classRef": _tei("key mode source include except", reported=f"{_OF_CONTENT} @expand @exclude"),
    T + "macroRef": _tei("key mode source"),
    T + "dataRef": _tei("key mode source", reported="@name @ref @restriction dataFacet"),
}
# A moduleRef with a url, and its content.
IMPORT = _tei("url prefix", parts="content", reported="@key @include @except @exclude @source @mode")
ADDITIONS_TO_IMPORT = _tei(inert="autoPrefix", parts=_DEFINITIONS)
DIV_OF_DEFINITIONS = _rng(parts=_DEFINITIONS)
CHOICE_OF_NAMES = _rng(parts=_NAMES)
ALL_FORMS = (*FORMS.values(), *SELECTING.values(), IMPORT)

# Where a part belongs that is often written a level too high or too low.
HOMES = {
    "memberOf": "classes",
    "attDef": "attList",
    "attRef": "attList",
    "valItem": "valList",
    "constraint": "constraintSpec",
    "dataFacet": "dataRef",
    "defaultVal": "attDef",
    "datatype": "attDef",
    "attList": "elementSpec",
    "classes": "elementSpec",
    "content": "elementSpec",
    **dict.fromkeys(("elementSpec", "classSpec", "macroSpec", "dataSpec", "moduleRef"), "schemaSpec"),
}
