"""The answer of `teilint explain`, for people."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

from teilint.namespaces import TEI
from teilint.phrasing import listing
from teilint.reports.text.lines import on_source
from teilint.reports.text.terminal import Styler, plain

Fields = Mapping[str, Any]

_NARROWEST = 40
_WIDEST_TERM = 28
_MOST_VALUES = 12
_MOST_IN_BRIEF, _LONGEST_IN_BRIEF = 3, 200


def render(answer: Fields, *, width: int = 100, colour: bool = False) -> str:
    return "".join(f"{line}\n" for line in _Writer(answer, max(width, _NARROWEST), Styler(colour)).lines())


def brief(answer: Fields) -> list[str]:
    """A few paragraphs for an editor's tooltip. The first is the name."""
    kind, label = answer["kind"], answer["label"]
    title = (
        f"@{label} of {answer['of']}" if kind == "attribute" else f"<{label}>" if kind == "element" else label
    )
    found = [title, _sentence(answer["about"]), answer.get("deprecated")]
    if left_out := answer.get("left_out"):
        found.append(f"Not in this schema. {left_out}")
    elif kind == "attribute":
        found.append(_required(answer) + _takes(answer))
    else:
        found += _brief_entry(answer)
    further = [change["text"] for change in answer.get("changes", ())[:_MOST_IN_BRIEF]]
    further += [each["text"] for each in answer.get("remarks", ()) if each["own"]][:1]
    found += [textwrap.shorten(text, _LONGEST_IN_BRIEF, placeholder=" …") for text in further]
    return list(filter(None, found))


def _brief_entry(answer: Fields) -> Iterator[str]:
    def elements(field: str) -> list[str]:
        return [f"<{label}>" for labels in answer[field].values() for label in labels]

    uses = [use for use in answer["attributes"] if use["label"] in answer["featured"]]
    featured = [f"@{use['label']}" + (" (required)" if use["required"] else "") for use in uses]
    others = [f"@{use['label']}" for use in answer["attributes"] if use not in uses]
    content = ["text", *elements("children")] if answer["text"] else elements("children")
    if answer["kind"] == "element":
        yield f"May contain {listing(content, 'and', _MOST_VALUES)}." if content else "It is empty."
    for lead, names in (("Attributes", featured + others), ("Members", elements("members"))):
        if names:
            yield f"{lead}: {listing(names, 'and', _MOST_VALUES)}."


def _sentence(about: Fields) -> str:
    text: str = f"({about['gloss']}) {about['description']}" if about["gloss"] else about["description"]
    return text.strip()


def _required(use: Fields) -> str:
    return "Required. " if use["required"] else ""


def _takes(use: Fields) -> str:
    """What an attribute accepts, on one line, with a long list of values cut short."""
    values = listing([f'"{each["value"]}"' for each in use["values"]], most=_MOST_VALUES)
    text: str = use["accepts"]
    if use["closed"]:
        text = text.replace("one of the listed values", values)
    elif values:
        text += f". Suggested: {values}"
    return f"Value: {text}." + (f' Default: "{use["default"]}".' if use["default"] else "")


class _Writer:
    def __init__(self, answer: Fields, width: int, styler: Styler) -> None:
        self._answer = answer
        self._width = width
        self._styler = styler
        self._source = "TEI" if answer["schema"]["tei"] else "its source"

    def lines(self) -> Iterator[str]:
        answer = self._answer
        yield from self._heading()
        if answer["left_out"]:
            yield from self._section("Not in this schema", self._wrapped(answer["left_out"]))
        else:
            yield from self._attribute() if answer["kind"] == "attribute" else self._entry()
            yield from self._section("Rules, by the messages that they give", self._rules())
            yield from self._section(f"Changes from {self._source}", self._changes())
            remarks = (each["text"] for each in answer["remarks"] if each["own"])
            yield from self._section("Remarks", self._wrapped(*remarks))
            yield from self._section("Examples", self._examples())
        schema = answer["schema"]
        source = on_source(schema["tei"], starter_stood_in=schema["starter_stood_in"])
        yield ""
        yield self._styler("dim", f"Schema: {schema['odd']}{source}, {schema['why']}.")

    def _wrapped(self, *texts: str, first: str = "  ", rest: str | None = None) -> list[str]:
        wrapper = textwrap.TextWrapper(
            self._width,
            first,
            first if rest is None else rest,
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [line for text in texts for line in wrapper.wrap(plain(text))]

    def _section(self, title: str, lines: Iterable[str]) -> list[str]:
        body = list(lines)
        return ["", self._styler("bold", title), *body] if body else []

    def _rows(self, rows: Iterable[tuple[str, list[str]]]) -> Iterator[str]:
        """Terms in a column, each with paragraphs beside it. A long term gets a line of its own."""
        table = [(plain(term), list(filter(None, texts))) for term, texts in rows]
        column = max((len(term) for term, _ in table if len(term) <= _WIDEST_TERM), default=2)
        for term, texts in table:
            body = self._wrapped(*texts, first=" " * (column + 4))
            if body and len(term) <= column:
                yield f"  {term:{column}}  {body.pop(0).lstrip()}"
            else:
                yield f"  {term}"
            yield from body

    def _modules(self, field: str) -> Iterator[str]:
        return self._rows(
            (f"{module}:", [" ".join(labels)]) for module, labels in self._answer[field].items()
        )

    def _heading(self) -> Iterator[str]:
        answer = self._answer
        kind, label = answer["kind"], answer["label"]
        if kind == "attribute":
            title, what = f"@{label}", f"attribute of {answer['of']}"
        else:
            title = f"<{label}>" if kind == "element" else label
            what = f"{kind} of the module {answer['module']}" if answer["module"] else kind
            if answer.get("namespace") not in (None, TEI):
                what += (
                    f", in the namespace {answer['namespace']}"
                    if answer["namespace"]
                    else ", in no namespace"
                )
        yield f"{self._styler('bold', title)}: {plain(what)}"
        yield from self._wrapped(_sentence(answer["about"]))
        yield from (self._styler("warning", line) for line in self._wrapped(answer.get("deprecated", "")))

    def _entry(self) -> Iterator[str]:
        answer = self._answer
        is_element = answer["kind"] == "element"
        root = self._wrapped("It may be the root of a document.") if answer["root"] else []
        yield from self._section("May occur in", [*root, *self._modules("parents")])
        content = [line for step in answer["content"] for line in self._steps(step, "  ", "")]
        children = list(self._modules("children"))
        gap = ["", "  In all, these elements:"] if children and answer["content"][0]["steps"] else []
        yield from self._section("May contain" if is_element else "Stands for", [*content, *gap, *children])
        yield from self._section(
            "Attributes", list(self._attributes()) or (["  None."] if is_element else [])
        )
        yield from self._section("Members", self._modules("members"))
        yield from self._section("Used by", self._modules("used_by"))
        yield from self._section("Member of", self._wrapped(", ".join(answer["classes"])))

    def _steps(self, step: Fields, indent: str, mark: str) -> Iterator[str]:
        inner = indent + " " * len(mark)
        yield from self._wrapped(step["text"], first=indent + mark, rest=inner)
        for number, each in enumerate(step["steps"], 1):
            yield from self._steps(each, inner, f"{number}. " if step["ordered"] else "- ")

    def _attributes(self) -> Iterator[str]:
        answer = self._answer
        full = [use for use in answer["attributes"] if use["label"] in answer["featured"]]
        brief = [use for use in answer["attributes"] if use["label"] not in answer["featured"]]
        yield from self._wrapped(*answer["attribute_notes"])
        yield from self._rows(
            (
                f"@{use['label']}",
                [_required(use) + _sentence(use["about"]), _takes(use), use["deprecated"]],
            )
            for use in full
        )
        if brief:
            if full:
                yield ""
            yield from self._wrapped(
                f"From classes (for one of them, ask for {answer['label']}/@{brief[0]['label']}):"
            )
            groups = groupby(brief, lambda use: str(use["owner"]))
            yield from self._rows(
                (f"{owner}:", [" ".join(f"@{use['label']}" for use in uses)]) for owner, uses in groups
            )

    def _attribute(self) -> Iterator[str]:
        answer = self._answer
        usage = "Required." if answer["required"] else "" if answer["attribute_notes"] else "Optional."
        if answer["owner"] not in (None, answer["of"]):
            usage += f" It comes from the class {answer['owner']}."
        yield from self._section("Use", self._wrapped(usage.strip(), *answer["attribute_notes"]))
        accepts = answer["accepts"]
        value = f"{accepts[0].upper()}{accepts[1:]}."
        if answer["datatype"] and not answer["closed"]:
            value += f" Its datatype is {answer['datatype']}."
        if answer["default"]:
            value += f' The default is "{answer["default"]}".'
        yield from self._section("Value", self._wrapped(value))
        rows = (
            (each["value"] or '""', [_sentence(each["about"]), each["deprecated"]])
            for each in answer["values"]
        )
        yield from self._section(
            "Listed values" if answer["closed"] else "Suggested values", self._rows(rows)
        )

    def _rules(self) -> Iterator[str]:
        for rule in self._answer["rules"]:
            text = f"{rule['severity']}: {rule['message'] or rule['test']} [{rule['ident']}]"
            yield from self._wrapped(text, first="  - ", rest="    ")

    def _changes(self) -> Iterator[str]:
        answer = self._answer
        for change in answer["changes"]:
            yield from self._wrapped(change["text"], first="  - ", rest="    ")
        if places := [f"{each['file']}:{each['line']}" for each in answer["written_at"]]:
            yield from self._wrapped(f"Written at {listing(places, 'and')}.")

    def _examples(self) -> Iterator[str]:
        """The ODD's own. TEI's may not be valid under it."""
        for example in self._answer.get("examples", ()):
            if example["own"]:
                yield from self._wrapped(example["caption"])
                yield from (f"    {plain(line)}" for line in example["xml"].split("\n"))
