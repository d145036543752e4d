from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from teilint.odd.compile.grammar import WritableGrammar
from teilint.odd.patterns import EMPTY, NOT_ALLOWED, Group, Name, Named, Ref, Repeat
from teilint.reference.tidy import PatternTidier

A, B, C, AB, NOBODY = (Ref("define", name) for name in ("a", "b", "c", "ab", "nobody"))
DEFINES = {name: Named("element", (Name("", name),), EMPTY) for name in "abc"}
DEFINES |= {"ab": Group("choice", (A, B)), "nobody": NOT_ALLOWED}
LONGEST = 4


def star(item):
    return Repeat(item, 0, None)


def group(*items):
    return Group("group", items)


def tidied(pattern):
    return PatternTidier(WritableGrammar("", A, DEFINES, {})).content(pattern)


def joined(firsts, seconds):
    return {x + y for x, y in product(firsts, seconds) if len(x + y) <= LONGEST}


def language(pattern):
    """The short sequences of elements that a pattern accepts."""
    if isinstance(pattern, Ref):
        return {pattern.key} if len(pattern.key) == 1 else language(DEFINES[pattern.key])
    if isinstance(pattern, Repeat):
        words = once = language(pattern.item)
        for _ in range(0 if pattern.most else LONGEST):
            words = words | joined(words, once)
        return words if pattern.least else words | {""}
    if isinstance(pattern, Group) and pattern.kind == "choice":
        return set().union(*map(language, pattern.items))
    words = set() if pattern == NOT_ALLOWED else {""}
    for item in getattr(pattern, "items", ()):
        words = joined(words, language(item))
    return words


patterns = st.recursive(
    st.sampled_from([A, B, C, AB, star(A), star(AB), star(C), NOBODY, EMPTY]),
    lambda inner: (
        st.builds(
            Group, st.sampled_from(["group", "choice"]), st.lists(inner, min_size=2, max_size=4).map(tuple)
        )
        | st.builds(
            lambda item, count: Repeat(item, *count), inner, st.sampled_from([(0, 1), (0, None), (1, None)])
        )
    ),
    max_leaves=12,
)


@settings(max_examples=400)
@given(patterns)
def test_tidying_never_changes_what_is_accepted(pattern):
    assert language(tidied(pattern)) == language(pattern)


def test_what_xml_schema_forbids_is_removed():
    assert tidied(group(star(AB), Repeat(group(EMPTY, star(AB)), 0, 1))) == star(AB)
    assert tidied(group(Repeat(group(C, star(A)), 0, 1), star(AB))) == group(Repeat(C, 0, 1), star(AB))
    items = Repeat(group(C, star(A)), 1, None)
    labelled = Repeat(group(star(A), C, star(A)), 1, None)
    assert tidied(group(star(AB), Group("choice", (items, labelled)))) == group(star(AB), items)
    assert tidied(Group("choice", (AB, A, NOBODY))) == AB
    assert tidied(Group("choice", (group(C, A), group(C, B)))) == group(C, Group("choice", (A, B)))
