"""Say what a value should have been."""

from teilint.phrasing import did_you_mean, listing, quoted
from teilint.relaxng.datatypes.datatype import Datatype
from teilint.relaxng.datatypes.samples import samples
from teilint.relaxng.datatypes.xmlnames import collapse, tokens
from teilint.relaxng.derivatives import Derivatives
from teilint.relaxng.patterns import DATA, LIST, VALUE, Pattern, leaves

_FACET_WORDS = {
    "length": "of length {}",
    "minLength": "of length {} or more",
    "maxLength": "of length {} or less",
    "minInclusive": "of at least {}",
    "minExclusive": "above {}",
    "maxInclusive": "of at most {}",
    "maxExclusive": "below {}",
    "totalDigits": "with at most {} digits",
    "fractionDigits": "with at most {} digits after the point",
    "pattern": "matching the pattern {}",
}
_ONE_WORD = (r"[^\p{C}\p{Z}]+", r"\S+", r"(\p{L}|\p{N}|\p{P}|\p{S})+")
# The order in which a reader looks for them.
_FIRST = ("date", "gYearMonth", "gYear", "dateTime", "time")


def advice(pattern: Pattern, text: str, derivatives: Derivatives) -> str:
    """Sentences on what `pattern` takes instead of `text`."""
    options = leaves(pattern)
    if len(options) == 1 and options[0].kind is LIST:
        item = derivatives.builder.choice(leaves(options[0].parts[0]))
        if wrong := [token for token in tokens(text) if not derivatives.accepts_text(item, token)]:
            which = f"{quoted(wrong[0])} is at fault. " if len(tokens(text)) > 1 else ""
            return f"{which}Each value must be {described(item)}.{_near_miss(item, wrong[0])}"
        counts = [n for n in range(13) if _takes_count(options[0].parts[0], n, derivatives)]
        if counts and len(tokens(text)) not in counts:
            amount = f"at least {counts[0]}" if counts[-1] == 12 else listing([str(n) for n in counts])
            values = "value" if amount in ("1", "at least 1") else "values, separated by spaces"
            return f"It needs {amount} {values}: {described(item)}."
    return f"It must be {described(pattern)}.{_near_miss(pattern, text)}"


def described(pattern: Pattern) -> str:
    """A noun phrase, such as `a date (such as 1865-11-26)`."""
    options = leaves(pattern)
    values = sorted({leaf.payload.text for leaf in options if leaf.kind is VALUE})
    typed = sorted((leaf for leaf in options if leaf.kind is DATA), key=_reading_order)
    phrases = [quoted(value) if value else "empty" for value in values]
    if typed:
        phrases = [*map(_data, typed), *phrases]
    phrases += sorted(
        f"a list, separated by spaces, of which each item is {described(leaf.parts[0])}"
        for leaf in options
        if leaf.kind is LIST
    )
    if len(phrases) > 6 and typed:
        return f"{', '.join(phrases[:5])} or another form that the schema allows"
    return listing(list(dict.fromkeys(phrases)), most=12) or "empty"


def _reading_order(leaf: Pattern) -> tuple[int, str, str]:
    name = leaf.payload.name
    return (_FIRST.index(name) if name in _FIRST else len(_FIRST), name, str(leaf.payload.parameters))


def _data(leaf: Pattern) -> str:
    datatype: Datatype = leaf.payload
    is_one_word = datatype.parameters in [(("pattern", source),) for source in _ONE_WORD]
    if datatype.builtin.description == "text" and is_one_word:
        phrase = "one word, without spaces"
    elif datatype.name == "anyURI" and is_one_word:
        phrase = "a pointer without spaces (such as #id1 or https://example.org/page)"
    else:
        facets = " and ".join(_FACET_WORDS[facet].format(limit) for facet, limit in datatype.parameters)
        phrase = f"{datatype.builtin.description} {facets}".strip()
        example = next(samples(datatype), "")
        phrase += f" (such as {example})" if example and not leaf.parts and datatype.name != "boolean" else ""
    return f"{phrase} other than {described(leaf.parts[0])}" if leaf.parts else phrase


def _near_miss(pattern: Pattern, text: str) -> str:
    return did_you_mean(collapse(text), [leaf.payload.text for leaf in leaves(pattern) if leaf.kind is VALUE])


def _takes_count(items: Pattern, count: int, derivatives: Derivatives) -> bool:
    for _ in range(count):
        items = derivatives.after(items, derivatives.firsts(items))
    return items.nullable
