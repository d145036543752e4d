"""Small grammars for tests, in either syntax."""

import json

from teilint.documents import parse
from teilint.relaxng.engine.validate import Validator
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.syntax.read import schema_document
from teilint.relaxng.syntax.simplify import read_grammar
from teilint.resources import Resolver, Resource


def rng(pattern):
    return (
        '<grammar xmlns="http://relaxng.org/ns/structure/1.0" '
        f'datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes"><start>{pattern}</start></grammar>'
    )


def grammar(schema, location="schema"):
    """It goes through JSON, as a cached grammar does."""
    document = schema_document(Resource(str(location), schema.encode()), Resolver())
    return Grammar(json.loads(json.dumps(read_grammar(document, Resolver()).grammar.table)))


def validator(schema, location="schema"):
    return Validator(grammar(schema, location))


def check(schema, text):
    checker = validator(schema) if isinstance(schema, str) else schema
    return checker.validate(parse(Resource("document.xml", text.encode()), Resolver())).findings
