"""What a classification and a comparison find. It loads no engine, so that a cached result is quick."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, Self

from teilint.conformance.changes.wording import Statement
from teilint.conformance.compare.extent import Spot
from teilint.findings import Message, Span

Effect = Literal["lost-child", "clean", "unclean", "undetermined"]


class Reason(NamedTuple):
    """`is_finding` says that the report has it as a finding too. `witness_file` is where that was written.

    One that is `caused_by_tei` comes with a module, whose element needs one of another module.
    A baseline knows a reason by its `spots`, and it is `baselined` if that has them all.
    """

    kind: str
    name: str
    wording: Message
    place: Span
    witness: str | None
    effect: Effect
    convertible: bool = False
    is_finding: bool = False
    witness_file: str | None = None
    caused_by_tei: bool = False
    baselined: bool = False
    spots: tuple[Spot, ...] = ()

    @property
    def message(self) -> str:
        return str(self.wording)

    def relocated(self, rename: Callable[[str], str]) -> Self:
        place = self.place._replace(file=rename(self.place.file))
        return self._replace(wording=self.wording.relocated(rename), place=place)

    def to_json(self) -> dict[str, Any]:
        names = ("kind", "name", "message", "witness", "effect", "convertible", "caused_by_tei", "baselined")
        written = {"witness_file": self.witness_file} if self.witness_file else {}
        return {name: getattr(self, name) for name in names} | self.place.to_json() | written


class Classification(NamedTuple):
    """`subset` is None when undetermined; `clean` is None unless there is a decision about TEI.

    `part_roots` are TEI's elements, other than TEI and teiCorpus, with which a document may start.
    """

    classification: str | None
    subset: bool | None = None
    clean: bool | None = None
    reasons: tuple[Reason, ...] = ()
    summary: tuple[str, ...] = ()
    part_roots: tuple[str, ...] = ()

    def with_reasons(self, reasons: Iterable[Reason]) -> Self:
        return self._replace(reasons=tuple(reasons))

    def to_json(self) -> dict[str, Any]:
        reasons = [reason.to_json() for reason in self.reasons]
        lists = {"reasons": reasons, "summary": list(self.summary), "part_roots": list(self.part_roots)}
        return self._asdict() | lists


class BrokenPlace(NamedTuple):
    """A place that the new schema refuses. `claim` is what it says there, without advice."""

    span: Span
    claim: Message


class Breakage(NamedTuple):
    """The places that a change breaks: the `first` in each document, and all counted by their `holders`."""

    first: dict[str, BrokenPlace]
    holders: Counter[str]

    @property
    def occurrences(self) -> int:
        return self.holders.total()

    def to_json(self) -> dict[str, Any]:
        places = [
            {"path": path, **place.span.to_json(), "message": str(place.claim)}
            for path, place in self.first.items()
        ]
        return {"documents": len(places), "occurrences": self.occurrences, "places": places}


class Change(NamedTuple):
    """One difference between two schemas. Without a `witness` it is undetermined.

    `subject` and `holders` are the statement's as {namespace}local. `wanted` has the names of which one
    is required, or the namespace of a wildcard.
    """

    kind: str
    name: str
    statement: Statement
    witness: str | None
    subject: str = ""
    holders: tuple[str, ...] = ()
    wanted: tuple[str, ...] = ()
    witness_file: str | None = None
    breaks: Breakage | None = None

    @property
    def message(self) -> str:
        words = self.statement.worded()
        return words if self.witness else f"{words}, but that could be neither proved nor refuted"

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            name: getattr(self, name) for name in ("kind", "name", "message", "witness")
        }
        fields["names"] = list(self.statement.holders or [self.name])
        fields["details"] = [each.strip() for each in self.statement.details]
        fields["cause"] = next(iter(self.statement.causes), None)
        written = {"witness_file": self.witness_file} if self.witness_file else {}
        return fields | written | (self.breaks.to_json() if self.breaks else {})


class DocumentImpact(NamedTuple):
    """What a change of schema does to some documents. The `worsened` are already invalid, and get new errors.

    Errors that no change of the grammar explains are under `rules` by name, or `unattributed` by message.
    `harmless` counts the changes that were left out, as they break none.
    """

    total: int
    became_invalid: list[str]
    already_invalid: list[str]
    worsened: list[str]
    not_checked: dict[str, list[str]]
    skipped: list[str]
    schematron: bool
    rules: dict[str, Breakage]
    unattributed: dict[str, Breakage]
    harmless: int

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {
            "not_checked": [{"path": path, "causes": causes} for path, causes in self.not_checked.items()],
            "rules": [{"name": name, **each.to_json()} for name, each in self.rules.items()],
            "unattributed": [
                {"message": words, **each.to_json()} for words, each in self.unattributed.items()
            ],
        }


class ComparedSchema(NamedTuple):
    name: str
    tei: str | None


class SchemaDiff(NamedTuple):
    """`compatible`: whether the new grammar accepts all that the old one does, if that could be decided.

    With `documents`, the only changes are those that break some.
    """

    old: ComparedSchema
    new: ComparedSchema
    compatible: bool | None
    became_invalid: tuple[Change, ...]
    became_valid: tuple[Change, ...]
    rules_added: list[str]
    rules_removed: list[str]
    documents: DocumentImpact | None = None

    @property
    def exit_status(self) -> int:
        """0: nothing breaks. 1: something does. 2: that could not be decided."""
        if impact := self.documents:
            return 1 if impact.became_invalid or impact.worsened else 2 if impact.not_checked else 0
        return {True: 0, False: 1, None: 2}[self.compatible]

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "old": self.old._asdict(),
            "new": self.new._asdict(),
            "compatible": self.compatible,
            "became_invalid": [change.to_json() for change in self.became_invalid],
            "became_valid": [change.to_json() for change in self.became_valid],
            "rules_added": self.rules_added,
            "rules_removed": self.rules_removed,
            **({"documents": self.documents.to_json()} if self.documents else {}),
        }


class Extension(NamedTuple):
    """`kind` is element, attribute, or other for TEI's own names used in a way that TEI does not allow."""

    kind: str
    name: str
    namespace: str
    uses: int


class TeiComparison(NamedTuple):
    """What a valid document has beyond tei_all of the release `tei`."""

    tei: str | None
    extensions: tuple[Extension, ...]

    def to_json(self) -> dict[str, Any]:
        rows = [
            dict(zip(("kind", "name", "namespace", "count"), each, strict=True)) for each in self.extensions
        ]
        return {"tei": self.tei, "tei_all": not rows, "extensions": rows}
