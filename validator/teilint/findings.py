"""What every layer speaks: findings, and the failure that leaves no verdict."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, Literal, NamedTuple, Self

Source = Literal["xml", "grammar", "schematron", "lint"]


class Severity(StrEnum):
    """Only errors make a document invalid."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


class Position(NamedTuple):
    """A place in the file where something is written. Line and column count from 1."""

    file: str
    line: int = 1
    column: int = 1

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class Finding(NamedTuple):
    """What is wrong, where, and how to mend it."""

    source: Source
    rule: str
    severity: Severity
    message: str
    file: str
    line: int = 1
    column: int = 1
    xpath: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "severity": self.severity.value}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(**{**fields, "severity": Severity(fields["severity"])})


class TeilintError(Exception):
    """No verdict can be given. The message names the cause; `findings` give its places, if any."""

    def __init__(self, message: str, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.findings = tuple(findings)
