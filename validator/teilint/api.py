"""The public Python API: what `teilint.__all__` exports."""

import os
from collections.abc import Iterable
from contextlib import suppress

from teilint.commands.check import check_paths
from teilint.findings import Finding, TeilintError
from teilint.findings.report import FileReport, Report, public_file, public_report
from teilint.project.walk import Target
from teilint.resources import DISK
from teilint.resources.files.overlay import Overlay
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.selection import prescribed
from teilint.session.session import Session

PathName = str | os.PathLike[str]


class Schema:
    """A compiled ODD or set of schemas: compile once, validate many. Use it from one thread.

    It stays as its files were when it was made.
    """

    def __init__(self, options: Options) -> None:
        self._session = session = Session(options)
        self._project = project = session.project()
        self._chosen = prescribed("", session.options, project.config)
        self._as_compiled = Overlay()
        compiled = []
        for selected in self._chosen:
            schema, dependencies = project.load(selected.request)
            if isinstance(schema, TeilintError):
                raise schema
            compiled.append(schema)
            for path in filter(os.path.isabs, dependencies if options.odd else ()):
                with suppress(TeilintError):
                    data = session.files.read(path, project.limits.max_bytes)
                    self._as_compiled.put(path, data, is_listed=True)
        self.hash: str = compiled[0].hash
        self.tei: str | None = compiled[0].compiled.tei
        self.warnings: tuple[Finding, ...] = tuple(Finding.of(w) for each in compiled for w in each.warnings)

    def validate(self, document: PathName | bytes, *, name: str = "document.xml") -> FileReport:
        """Check a file, or bytes as if they were in the file `name`."""
        path, data = (name, document) if isinstance(document, bytes) else (os.fspath(document), None)
        report = self._session.check(Target(path), data, chosen=self._chosen, project=self._project).report
        assert report is not None
        return public_file(report)

    def rng(self) -> bytes:
        """The ODD's self-contained RELAX NG grammar."""
        return self._output("rng")

    def sch(self) -> bytes:
        """The ODD's Schematron schema."""
        return self._output("sch")

    def _output(self, form: str) -> bytes:
        from teilint.commands.compile import outputs_of

        options, request = self._session.options, self._chosen[0].request
        if options.odd is None:
            raise TeilintError("Only an ODD can be written out as RELAX NG or Schematron.")
        project = Project(self._project.config, self._as_compiled, offline=options.offline)
        if request.tei_source in (None, "current"):  # That may have come to mean another release.
            request = request._replace(tei_source=self.tei)
        return outputs_of(project, request, [form]).files[form]


def compile_odd(
    odd: PathName,
    *,
    tei_source: PathName | None = None,
    schema_spec: str | None = None,
    phase: str | None = None,
    schematron: bool = True,
    offline: bool = False,
) -> Schema:
    """Compile an ODD, or an exemplar such as "tei_lite". Raises TeilintError if it cannot be used."""
    source = None if tei_source is None else os.fspath(tei_source)
    return Schema(Options(_absolute(odd), (), source, schema_spec, phase, schematron, offline=offline))


def load_schema(
    schema: PathName,
    *more: PathName,
    phase: str | None = None,
    schematron: bool = True,
    offline: bool = False,
) -> Schema:
    """Load schemas of any kind. Raises TeilintError if one cannot be used."""
    schemas = tuple(map(_absolute, (schema, *more)))
    return Schema(Options(schemas=schemas, phase=phase, schematron=schematron, offline=offline))


def check(
    *paths: PathName,
    odd: PathName | None = None,
    schemas: Iterable[PathName] = (),
    tei_source: PathName | None = None,
    phase: str | None = None,
    schematron: bool = True,
    offline: bool = False,
    jobs: int | None = None,
    cache: bool = True,
) -> Report:
    """Check files and folders as `teilint check` does. Without `cache`, no earlier result is used."""
    source = None if tei_source is None else os.fspath(tei_source)
    chosen = None if odd is None else os.fspath(odd)
    options = Options(
        chosen, tuple(map(_absolute, schemas)), source, None, phase, schematron, offline=offline, cache=cache
    )
    return public_report(check_paths(Session(options), [os.fspath(path) for path in paths], jobs=jobs))


def _absolute(name: PathName) -> str:
    """A file's absolute path, which means the same after the program changes its working folder."""
    return os.path.abspath(name) if DISK.kind(os.fspath(name)) == "file" else os.fspath(name)
