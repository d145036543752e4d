"""How well schemas fit documents, and whether a change of schemas would make things worse."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

SAMPLE_SIZE = 20
_Item = TypeVar("_Item")


def sample_of(items: Sequence[_Item]) -> list[_Item]:
    """An evenly spread sample, as files of one kind or age tend to sort together."""
    size = min(len(items), SAMPLE_SIZE)
    return [items[index * len(items) // size] for index in range(size)]


class Attempt(NamedTuple):
    """One document's result. `errors` is None if the schemas cannot be had, or are for another root."""

    valid: bool | None
    errors: int | None

    def is_worse_than(self, before: "Attempt") -> bool:
        return self.valid is not before.valid and (before.valid is True or self.valid is None)


class Fit(NamedTuple):
    """How well a schema suits a sample of documents.

    `with_rules` is false if only the grammar was tried, so that the true fit may be worse.
    """

    attempts: tuple[Attempt, ...]
    with_rules: bool = True

    @property
    def passed(self) -> int:
        return sum(each.errors == 0 for each in self.attempts)

    @property
    def errors(self) -> int:
        return sum(each.errors or 0 for each in self.attempts)

    def joined(self, other: "Fit") -> "Fit":
        return Fit(self.attempts + other.attempts, self.with_rules and other.with_rules)

    def objection(self, before: "Fit") -> str | None:
        """Why this is a poor choice for the documents, if it is."""
        pairs = list(zip(self.attempts, before.attempts, strict=True))
        if worse := [now for now, then in pairs if now.is_worse_than(then)]:
            fails = any(each.valid is False for each in worse)
            return "files that are valid now would fail" if fails else "files would lose their verdict"
        known = [(now.errors or 0, then.errors) for now, then in pairs if then.errors is not None]
        errors_now, errors_then = sum(now for now, _ in known), sum(then for _, then in known)
        if errors_now > errors_then and self.passed <= before.passed:
            return "there would be more errors"
        fixes_most = len(known) == len(pairs) and 2 * errors_now <= errors_then
        return None if 2 * self.passed >= len(pairs) or fixes_most else "most files would fail"

    def __str__(self) -> str:
        verdicts = [each.valid for each in self.attempts]
        words = f"{verdicts.count(True):,} of {len(verdicts):,} sampled files are valid"
        if True in verdicts and not self.with_rules:
            words += " (by the grammar alone)"
        return words + (f", and {verdicts.count(None):,} without a verdict" if None in verdicts else "")
