"""Lint an ODD, or check a document, in this process."""

from support import odd, tei, write
from teilint.findings import TeilintError
from teilint.lint.odd.run import lint_customisation
from teilint.project.walk import Target
from teilint.resources import Resolver, TeiSources
from teilint.schemas.compiling import Compiler
from teilint.schemas.request import Request
from teilint.session.options import Options
from teilint.session.session import Session


def whole_odd(example):
    return tei(example) if example.startswith(("<schemaSpec", "<p>")) else odd(example)


def findings_for(path, tei_source=None):
    """The lint findings, or those that stop the compilation."""
    resolver = Resolver(offline=True)
    compiler = Compiler(Request("odd", str(path), tei_source), resolver, TeiSources(resolver), None)
    try:
        customisation = compiler.customisation()
        grammar = compiler.grammar(customisation)
    except TeilintError as error:
        assert error.findings, error
        return list(error.findings)
    return lint_customisation(customisation, grammar, resolver, compiler.sources)


def lint(folder, specs):
    """`specs` start on line 3."""
    return findings_for(write(folder / "test.odd", whole_odd(specs)))


def placed(findings):
    return [(each.rule, each.line) for each in findings]


def check(folder, body, specs="", **options):
    """`body` starts on line 2, unless it is a whole document."""
    text = body if not body or body.startswith(("<?xml", "<!DOCTYPE", "<TEI")) else tei(body)
    own = None if "<!ELEMENT" in body else str(write(folder / "test.odd", odd(specs)))
    session = Session(Options(odd=own, schematron=False, **options))
    return session.check(Target(str(write(folder / "test.xml", text)))).report
