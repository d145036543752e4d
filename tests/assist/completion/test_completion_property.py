"""Completion and wrapping are held to the validator, at random places of whole documents."""

import random
import re

import pytest

from completing import Typist, applied
from support import SAMPLES, SHARED, needs_shared
from teilint.documents import parse
from teilint.documents.scan import markup
from teilint.namespaces import split
from teilint.resources import Resource

CASES = SHARED / "cases"
DOCUMENTS = [
    pytest.param(SAMPLES / "alice.xml", None, id="alice"),
    pytest.param(SAMPLES / "alice-broken.xml", None, id="alice-broken"),
    pytest.param(SAMPLES / "tutorial/page.xml", None, id="tutorial"),
    pytest.param(CASES / "tei/Exemplars/tei_lite.tei", "tei_all", id="tei_all", marks=needs_shared),
    pytest.param(
        CASES / "projects/cmif/docs/examples/example01_basic.xml",
        CASES / "projects/cmif/schema/odd/cmi-customization.odd",
        id="cmif",
        marks=needs_shared,
    ),
    pytest.param(
        CASES / "projects/shelley-godwin/docs/data/tei/ox/ox-ms_abinger_c56/ox-ms_abinger_c56-0114.xml",
        CASES / "projects/shelley-godwin/schema/data/odd/shelley-godwin-page.odd",
        id="shelley-godwin",
        marks=needs_shared,
    ),
]
MARK = "urn:mark"


class Judge:
    """Asks the validator about changed copies of one document."""

    def __init__(self, path, odd):
        self.typist = Typist(path, odd=odd and str(odd), tei_source="4.10.2" if odd else "starter")
        self.text = path.read_text(encoding="utf-8")
        self.context = self.typist.context(self.text)
        self.validator = self.context.grammars[0][1].validator
        self.tags = [tag for tag in markup.TAG.finditer(self.text) if tag["start"] or tag["end"]]

    def errors(self, text):
        """Each with the element at fault."""
        document = parse(Resource(self.typist.path, text.encode()), self.context.project.resolver)
        validation = self.validator.validate(document, 100_000)
        return [
            (each.wording.key, e)
            for each, (e, _) in zip(validation.findings, validation.culprits, strict=True)
        ]

    def accepts(self, offset, element):
        """Whether it may stand there, whatever it holds and whatever follows."""
        marked = re.sub(r"(?=[ />])", f' xmlns:mark="{MARK}"', element, count=1)
        for key, culprit in self.errors(self.text[:offset] + marked + self.text[offset:]):
            is_ours = "mark" in culprit.nsmap and "mark" not in culprit.getparent().nsmap
            if is_ours and key.startswith(("element-not-allowed", "element-missing.before")):
                return False
        return True

    def check_completion(self, chance, tried):
        number = chance.randrange(1, len(self.tags))
        before, tag = self.tags[number - 1 : number + 1]
        offset = chance.choice([before.end(), tag.start()])
        typed = (
            self.text[:offset] + "<" + chance.choice(["", ">" + self.text[offset:], " " + self.text[offset:]])
        )
        offers = self.typist.at(typed, offset + 1)
        elements = [each for each in offers.values() if each.kind == "element"]
        for offer in chance.sample(elements, min(tried, len(elements))):
            assert self.accepts(offset, applied("<", offer.edit._replace(start=1, end=1))), (
                offset,
                offer.label,
            )
        named = {label.rpartition(":")[2] for label in offers}
        others = [name for name in self.validator.grammar.elements_by_name if split(name)[1] not in named]
        for namespace, local in map(split, chance.sample(others, min(tried, len(others)))):
            is_wild = self.accepts(offset, f'<unheard-of xmlns="{namespace}"/>')
            assert is_wild or not self.accepts(offset, f'<{local} xmlns="{namespace}"/>'), (offset, local)
        if tag["start"] and offset == tag.start() and tag["start"].rpartition(":")[2] not in named:
            empty = tag[0].rstrip("/>") + "/>"
            is_wild = self.accepts(offset, empty.replace(tag["start"], tag["start"] + "-unheard-of", 1))
            assert is_wild or not self.accepts(offset, empty), (offset, tag["start"])
        return len(elements)

    def check_wrapping(self, chance, tried):
        """From one tag's edge to another's, which is often no whole."""
        first = chance.randrange(len(self.tags) - 1)
        last = min(first + chance.choice([0, 1, 1, 2, 3]), len(self.tags) - 1)
        start, end = sorted(chance.choice(self.tags[each].span()) for each in (first, last))
        wrapped = list(self.typist.around(self.text, start, end).values())
        now = len(self.errors(self.text))
        for text in chance.sample(wrapped, min(tried, len(wrapped))):
            left_to_fill = text.count('=""') - self.text.count('=""')
            assert len(self.errors(text)) <= now + left_to_fill, (start, end, text[start : end + 80])
        return len(wrapped)


@pytest.mark.parametrize(("path", "odd"), DOCUMENTS)
def test_what_is_offered_is_what_the_validator_accepts(path, odd, request):
    if odd:
        request.getfixturevalue("vault")
    judge, chance = Judge(path, odd), random.Random(path.name)
    assert sum(judge.check_completion(chance, 5) for _ in range(40)) > 0
    assert sum(judge.check_wrapping(chance, 5) for _ in range(40)) > 0
