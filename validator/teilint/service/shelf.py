"""The ODDs that a request can name. A name is looked up, and never used as a path or an address."""

from typing import Literal

from teilint.api import Options, Request
from teilint.api.serving import Odd, Upload, configured, is_exemplar
from teilint.findings import TeilintError
from teilint.phrasing import did_you_mean, quoted
from teilint.service.problems import Problem, log
from teilint.service.registry import Registry, id_of
from teilint.shipped_data import shipped

_EXEMPLARS = ("tei_all", "tei_lite", "tei_simplePrint", "tei_ms", "tei_drama", "tei_bare")


def sealed(upload: Upload, kind: Literal["sample", "registered", "uploaded"] = "uploaded") -> Odd:
    """It is compiled under its hash, so that it is the same schema whatever its file is called."""
    ident = id_of(upload.data)
    return Odd(ident, upload.name, kind, Request("odd", f"{ident}.odd", data=upload.data))


def sealed_schema(upload: Upload) -> Odd:
    """RELAX NG or Schematron. Only the name tells compact syntax from XML."""
    ident, ending = id_of(upload.data), ".rnc" if upload.name.endswith(".rnc") else ".xml"
    return Odd(ident, upload.name, "uploaded", Request("file", ident + ending, data=upload.data))


class Shelf:
    def __init__(self, options: Options, registry: Registry) -> None:
        self.watched: tuple[Request, ...] = ()
        self._options = options
        self._registry = registry
        self._built_in = [_exemplar(name) for name in _EXEMPLARS] + [
            sealed(Upload(path.name, path.read_bytes()), "sample")._replace(id=f"sample-{path.stem}")
            for path in sorted(shipped("samples").glob("*.odd"))
        ]

    def configured(self) -> list[Odd]:
        try:
            return configured(self._options, self.watched)
        except TeilintError as error:
            log.error("%s", error)
            detail = "The server's configuration cannot be read. Its log says why."
            raise Problem(503, "configuration", detail) from None

    def named(self) -> list[Odd]:
        """All but the registered ones."""
        own = self.configured()
        return own + [odd for odd in self._built_in if all(odd.id != other.id for other in own)]

    def find(self, name: str) -> Odd:
        if (data := self._registry.read(name)) is not None:
            return sealed(Upload(self._registry.entry(name).name, data), "registered")
        odds = self.named()
        by_file = {odd.name: odd for odd in reversed(odds) if odd.kind == "configured"}
        if found := (by_file | {odd.id: odd for odd in odds}).get(name):
            return found
        if is_exemplar(name) and name.isascii() and len(name) < 40:
            return _exemplar(name)
        advice = did_you_mean(name, [odd.id for odd in odds]) or " GET /odds lists those that it has."
        raise Problem(404, "unknown-odd", f"This server has no ODD {quoted(name, 70)}.{advice}")


def _exemplar(name: str) -> Odd:
    return Odd(name, name, "exemplar", Request("exemplar", name))
