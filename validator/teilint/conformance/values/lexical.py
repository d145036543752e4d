"""Each built-in datatype's texts as a regular expression: exact if possible, else from both sides."""

from teilint.relaxng.datatypes.builtin import DECIMAL, FLOAT, HEX, INTEGER, INTEGER_RANGES, LANGUAGE

ANYTHING = r"[\s\S]*"
_NCNAME = r"[\i-[:]][\c-[:]]*"
_POSITIVE = r"0*[1-9][0-9]*"
_ZERO = r"[+\-]?0+"

_FOUR_DIGITS = r"([1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])"
_YEAR = rf"-?([1-9][0-9]{{4,8}}|{_FOUR_DIGITS})"
_FOURTH = r"(0[48]|[2468][048]|[13579][26])"
_LEAP_YEAR = rf"([0-9]{{2}}{_FOURTH}|{_FOURTH}00)"
_MONTH = r"(0[1-9]|1[0-2])"
_MONTH_DAY = rf"({_MONTH}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_TIME = r"([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]*)?"
_ZONE = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
_SURE_DATE = rf"({_YEAR}-{_MONTH_DAY}|{_LEAP_YEAR}-02-29)"
_POSSIBLE_DATE = rf"{_YEAR}-({_MONTH_DAY}|02-29)"

_ESCAPE = r"%[0-9A-Fa-f]{2}"
_URI_PART = rf"([^%#\[\]]|{_ESCAPE})"
_NO_SLASH = rf"([^%#\[\]/]|{_ESCAPE})"
_ROOTED = rf"(/({_NO_SLASH}{_URI_PART}*)?|//{_URI_PART}+)"
_SURE_URI = (
    rf"([A-Za-z][A-Za-z0-9+.\-]*:({_NO_SLASH}{_URI_PART}*|{_ROOTED})|{_ROOTED}|\?{_URI_PART}*"
    rf"|([^%#\[\]:/?]|{_ESCAPE})+([/?]{_URI_PART}*)?)?(#([^%#]|{_ESCAPE})*)?"
)

_EXACT = {
    **dict.fromkeys(("string", "normalizedString", "token", "untypedAtomic", "anyAtomicType"), ANYTHING),
    **dict.fromkeys(("NCName", "ID", "IDREF"), _NCNAME),
    "IDREFS": rf"{_NCNAME}( {_NCNAME})*",
    "Name": r"\i\c*",
    "NMTOKEN": r"\c+",
    "NMTOKENS": r"\c+( \c+)*",
    "language": LANGUAGE,
    "boolean": "true|false|1|0",
    "decimal": DECIMAL,
    "double": FLOAT,
    "float": FLOAT,
    "hexBinary": HEX,
    "integer": INTEGER,
    "positiveInteger": rf"\+?{_POSITIVE}",
    "negativeInteger": rf"-{_POSITIVE}",
    "nonNegativeInteger": rf"\+?{_POSITIVE}|{_ZERO}",
    "nonPositiveInteger": rf"-{_POSITIVE}|{_ZERO}",
    "time": _TIME + _ZONE,
    "gYear": _YEAR + _ZONE,
    "gYearMonth": f"{_YEAR}-{_MONTH}{_ZONE}",
    "gMonth": f"--{_MONTH}{_ZONE}",
    "gMonthDay": f"--({_MONTH_DAY}|02-29){_ZONE}",
    "gDay": f"---(0[1-9]|[12][0-9]|3[01]){_ZONE}",
}
# Texts that surely are of the type (None: no claim), and texts that may be.
_BOUNDED: dict[str, tuple[str | None, str]] = {
    **{name: (r"\+?[0-9]{1,2}", INTEGER) for name in INTEGER_RANGES if name not in _EXACT},
    "date": (_SURE_DATE + _ZONE, _POSSIBLE_DATE + _ZONE),
    "dateTime": (f"{_SURE_DATE}T{_TIME}{_ZONE}", f"{_POSSIBLE_DATE}T{_TIME}{_ZONE}"),
    "duration": (None, r"-?P[0-9YMDTHS.]+"),
    "anyURI": (_SURE_URI, ANYTHING),
    "QName": (_NCNAME, rf"({_NCNAME}:)?{_NCNAME}"),
    "NOTATION": (_NCNAME, rf"({_NCNAME}:)?{_NCNAME}"),
    "ENTITY": (None, _NCNAME),
    "ENTITIES": (None, rf"{_NCNAME}( {_NCNAME})*"),
    "base64Binary": (None, r"[A-Za-z0-9+/= ]*"),
}


def expression(name: str, *, sure: bool) -> str | None:
    """The expression for a type's texts, once the type has normalised their white space."""
    return _EXACT[name] if name in _EXACT else _BOUNDED[name][0 if sure else 1]
