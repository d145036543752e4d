"""Runs with the result cache, held against runs without it."""

from teilint.commands.check import check_paths
from teilint.reports import FORMATS, render
from teilint.reports.formats import text
from teilint.session.options import Options
from teilint.session.session import Session

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
NS = 'xmlns="http://www.tei-c.org/ns/1.0"'


def check(*paths, **options):
    """A new session's report, which is held against that of one without the cache."""
    cached, fresh = (
        check_paths(Session(Options(cache=cache, **options)), paths or ["."], jobs=1)
        for cache in (True, False)
    )
    assert (cached, text.render(cached)) == (fresh, text.render(fresh))
    for form in set(FORMATS) - {"text"}:
        assert render(cached, form) == render(fresh, form)
    return cached


def verdicts(report):
    return [file.valid for file in report.files]
