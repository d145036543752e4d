"""Damage a valid document in the ways that have safe fixes, and get its bytes back."""

import codecs
import random
import re

from support import HEADER, write
from teilint.commands.check import check_paths
from teilint.commands.fix import fix_documents
from teilint.session.options import Options
from teilint.session.session import Session

# The declared name, the codec, the mark, and words that it can write.
ENCODINGS = [
    ("UTF-8", "utf-8", b"", "é漢𝔄\u2028\x85"),
    ("UTF-8", "utf-8", codecs.BOM_UTF8, "é漢𝔄"),
    ("UTF-16", "utf-16-le", codecs.BOM_UTF16_LE, "é𝔄\u0d0a"),
    ("UTF-16", "utf-16-be", codecs.BOM_UTF16_BE, "é𝔄\u0d0a"),
    ("UTF-16LE", "utf-16-le", b"", "é𝔄"),
    ("UTF-32", "utf-32-be", codecs.BOM_UTF32_BE, "é𝔄"),
    ("ISO-8859-1", "latin-1", b"", "é\x85ß"),
    ("windows-1251", "cp1251", b"", "Алиса"),
    ("Shift_JIS", "shift_jis", b"", "表ソｱ"),
    ("GB18030", "gb18030", b"", "漢𝔄é"),
    ("ISO-2022-JP", "iso2022_jp", b"", "表ア"),
]
# Each {right|wrong} is a place that may be damaged. Places with the same right text are damaged together.
BLOCKS = [
    "<p>WORD {&amp;|&} WORD{&#160;|&nbsp;}WORD&#x41;&quot;{&#233;|&eacute;}</p>",
    "<p>WORD 1 {&lt;|<} 2 WORD<lb/>{&#xE9;|&#XE9;}<![CDATA[ & &nbsp; ]]><!-- <P> & --></p>",
    "<p\n  {rend|Rend}='a' n = 'WORD'{| n='WORD'}>WORD<hi>WORD</{hi|HI}>\n</p>",
    '<p>WORD<{persName|persname} {cert|CERT}="high">WORD\n<{hi|Hi}>WORD</{hi|Hi}></{persName|persname} ></p>',
    '<p n="WORD" cert="{low|LOW}" resp="#top">WORD</p>',
    "<p {resp|RESP}='#top\n #top'>WORD</p>",
]
_PLACE = re.compile(r"\{([^|{}]*)\|([^{}]*)\}")


def pair(chance, name, words):
    """A valid text and a damaged one, with the same line ends."""
    root = '<TEI{ xmlns="http://www.tei-c.org/ns/1.0"|}>'
    doctype = chance.choice(["", '<!{DOCTYPE|doctype} TEI [\n<!ENTITY mine "WORD">]>\n'])
    blank = "{|\n }" * (name != "UTF-16LE")  # Without a mark, only the first "<" shows the encoding.
    parts = [f'{blank}<?xml version="1.0" encoding="{name}"?>\n{doctype}{root}{HEADER}\n<text><body>']
    parts += ['<p xml:id="top">WORD' + "&mine;" * bool(doctype) + "</p>\n"]
    parts += [block + chance.choice(["", "\n", "\n\t "]) for block in chance.choices(BLOCKS, k=6)]
    ends = chance.choice([["\n"], ["\r\n"], ["\r"], ["\n", "\r\n", "\r"]])
    right = wrong = ""
    for part in [*parts, "</body></text></TEI>" + chance.choice(["", "\n"])]:
        part = re.sub("\n", lambda _: chance.choice(ends), part.replace("WORD", words))
        chosen = {place[0]: place[chance.choice([1, 2])] for place in _PLACE.finditer(part)}
        right += _PLACE.sub(r"\1", part)
        wrong += _PLACE.sub(lambda place, chosen=chosen: chosen[place[0]], part)
    return right, wrong


def test_the_original_bytes_come_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chance, originals = random.Random(13), {}
    for number, (name, codec, mark, words) in enumerate(ENCODINGS * 4):
        right, wrong = (mark + text.encode(codec) for text in pair(chance, name, words))
        assert right != wrong
        originals[write(tmp_path / f"{number}-{codec}.xml", wrong)] = right
    session = Session(Options(tei_source="starter"))
    result = fix_documents(session, check_paths(session, ["."], jobs=1), ["."], write=True)
    assert result.refused == {}
    for file, right in originals.items():
        assert file.read_bytes() == right, file.name
    assert not any(file.findings for file in check_paths(session, ["."], jobs=1).files)
