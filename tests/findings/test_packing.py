import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teilint.findings import Diagnostic, Edit, Finding, Fix, Message, Severity, Span, verbatim
from teilint.findings.packing import packed, unpacked

# A file's name need not be valid Unicode.
texts = st.text(max_size=4) | st.just("caf\udce9.xml")
spans = st.builds(Span, texts, st.integers(), st.integers())
messages = st.deferred(
    lambda: st.builds(
        Message,
        texts,
        st.dictionaries(texts, texts | st.integers() | st.tuples(texts) | messages, max_size=2),
        st.just(()) | st.tuples(messages),
    )
)
fixes = st.builds(Fix, messages, st.booleans(), st.tuples(st.builds(Edit, spans, texts)))
diagnostics = st.builds(
    Diagnostic,
    st.just("lint"),
    texts,
    st.sampled_from(Severity),
    messages,
    spans,
    fixes=st.just(()) | st.tuples(fixes),
    blame=st.none() | messages,
)


class Record(NamedTuple):
    first: Diagnostic | None
    others: Sequence[Diagnostic]
    places: Mapping[str, tuple[Span, list[str]]]


records = st.builds(
    Record,
    st.none() | diagnostics,
    st.tuples(diagnostics),
    st.dictionaries(texts, st.tuples(spans, st.lists(texts, max_size=2)), max_size=2),
)


@given(records)
def test_a_record_comes_back_with_all_its_types(record):
    assert repr(unpacked(Record, json.loads(json.dumps(packed(record))))) == repr(record)


def test_a_finding_keeps_what_is_beside_its_fields():
    fix = Fix(verbatim("Delete it."), True, (Edit(Span("a.xml", 1, 2, 1, 5), ""),))
    finding = Finding.of(Diagnostic("lint", "r", Severity.INFO, verbatim("No."), Span("a.xml"), fixes=(fix,)))
    assert unpacked(Finding, packed(finding)).diagnostic == finding.diagnostic


def test_what_does_not_fit_is_refused():
    with pytest.raises(TypeError, match="bytes"):
        packed((b"",))
    with pytest.raises(ValueError):
        unpacked(Span, ["a.xml", 1])
