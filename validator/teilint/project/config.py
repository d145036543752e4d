"""Read teilint.toml, or [tool.teilint] in pyproject.toml."""

import os
import re
from collections.abc import Collection, Mapping
from fnmatch import fnmatchcase
from types import MappingProxyType
from typing import Any, NamedTuple, NoReturn

from teilint.findings import TeilintError
from teilint.limits import DEFAULT_LIMITS, Limits
from teilint.phrasing import closest, did_you_mean, listing
from teilint.resources import Dependencies, Files, Resolver, TeiSources, join
from teilint.resources.files.globs import Globs
from teilint.resources.locations import scheme_of
from teilint.shipped_data import rule_ids

FORMAT = 1
NAMES = ("teilint.toml", "pyproject.toml")
GRADES = ("error", "warning", "info", "off")
_CHOICE_KEYS = ("odd", "schema", "schema_spec", "phase")
_KEYS = (
    "version",
    "tei_source",
    "exclude",
    "shared_ids",
    "links",
    "catalogs",
    "xinclude",
    "documents",
    "mappings",
    "severity",
    "limits",
)
_NO_FILES = Globs("", ())
_ATTRIBUTE = r"(?:(?:[\w.-]+:)?([\w.-]+)/)?@?(?:[\w.-]+:)?([\w.-]+)"


class Choice(NamedTuple):
    """The ODD or the schemas for some files. It `is_group` if it is one of [[documents]]."""

    files: Globs
    odd: str | None
    schemas: tuple[str, ...]
    schema_spec: str | None
    phase: str | None
    tei_source: str | None
    is_group: bool = True


class LinkSettings(NamedTuple):
    """The table [links]. An attribute is `name` or `element/@name`, without prefixes."""

    media: bool = False
    ignore_attributes: tuple[str, ...] = ()
    ignore_patterns: tuple[str, ...] = ()

    def exempts_attribute(self, tag: str, attribute: str) -> bool:
        element, name = tag.rpartition("}")[2], attribute.rpartition("}")[2]
        return name in self.ignore_attributes or f"{element}/@{name}" in self.ignore_attributes

    def exempts_pointer(self, pointer: str) -> bool:
        return any(fnmatchcase(pointer, pattern) for pattern in self.ignore_patterns)


DEFAULT_LINKS = LinkSettings()


class Config(NamedTuple):
    """A project's settings. Paths are absolute. `path` is None where there is no configuration."""

    path: str | None = None
    tei_source: str | None = None
    choices: tuple[Choice, ...] = ()
    exclude: Globs = _NO_FILES
    catalogs: tuple[str, ...] = ()
    mappings: Mapping[str, str] = MappingProxyType({})
    severity: Mapping[str, str] = MappingProxyType({})
    xinclude: bool = True
    limits: Limits = DEFAULT_LIMITS
    shared_ids: Globs = _NO_FILES
    # Keys of [severity] that are near misses of our own rules, each with the rule.
    doubtful_rules: Mapping[str, str] = MappingProxyType({})
    links: LinkSettings = DEFAULT_LINKS

    def choice_for(self, path: str) -> Choice | None:
        return next((choice for choice in self.choices if choice.files.match(path)), None)

    def lists(self, path: str) -> bool:
        """Whether a [[documents]] group matches it."""
        return bool((choice := self.choice_for(path)) and choice.is_group)

    def doubts(self, idents: Collection[str] = ()) -> list[str]:
        """Notes on the doubtful keys, unless they are among the `idents` of the Schematron in use."""
        return [
            f"[severity] in {self.path} names `{key}`, which is no rule here. Did you mean `{meant}`?"
            for key, meant in self.doubtful_rules.items()
            if key not in idents
        ]


NO_CONFIG = Config()


def is_exemplar(name: str) -> bool:
    """Whether `name`, when no file has it, stands for one of the TEI's own customisations."""
    return name.startswith("tei_") and name.replace("_", "").isalnum()


class Configs:
    """Finds each folder's configuration once."""

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self._by_folder: dict[str, Config] = {}
        self._dependencies: dict[str, Dependencies] = {}

    def nearest(self, folder: str) -> Config:
        """The configuration in or above a folder. Each place that is looked in becomes a dependency."""
        if folder in self._by_folder:
            self._resolver.depend_on(self._dependencies[folder])
            return self._by_folder[folder]
        with self._resolver.recording() as self._dependencies[folder]:
            config = next(filter(None, (self._at(os.path.join(folder, name)) for name in NAMES)), None)
            parent = os.path.dirname(folder)
            self._by_folder[folder] = config or (NO_CONFIG if parent == folder else self.nearest(parent))
        return self._by_folder[folder]

    def _at(self, path: str) -> Config | None:
        if self._resolver.files.kind(path) == "file":
            return read_config(path, self._resolver)
        self._resolver.depend_on({path: None})
        return None


def may_configure(path: str, data: bytes) -> bool:
    return os.path.basename(path) != "pyproject.toml" or b"teilint" in data


def read_config(path: str, resolver: Resolver) -> Config | None:
    """The configuration in a file. None for a pyproject.toml that does not configure teilint."""
    data = resolver.read_location(path).data
    is_pyproject = os.path.basename(path) == "pyproject.toml"
    if not may_configure(path, data):
        return None
    import tomllib

    try:
        table = tomllib.loads(
            data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except UnicodeError:
        raise TeilintError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = ' Write paths with "/", not "\\".' if b"\\" in data else ""
        raise TeilintError(f"{path} is not valid TOML: {error}.{advice}") from None
    if is_pyproject:
        tool = table.get("tool")
        if not isinstance(tool, dict) or "teilint" not in tool:
            return None
        table = tool["teilint"]
    return _ConfigReader(path, resolver.files).config(table)


def _near_misses(keys: Collection[str]) -> dict[str, str]:
    """A Schematron rule may have any name, so an unknown key is no error."""
    if not keys:
        return {}
    known = rule_ids()
    return {key: meant for key in keys if key not in known and (meant := closest(key, known))}


def _with_slashes(pattern: str) -> str:
    """As it is written on Windows. In .gitignore a backslash is an escape, which letters never need."""
    return pattern if "/" in pattern else re.sub(r"\\(?=[\w*]|$)", "/", pattern)


class _ConfigReader:
    def __init__(self, path: str, files: Files) -> None:
        self.files = files
        self.path = path
        self.folder = os.path.dirname(path)

    def fail(self, cause: str) -> NoReturn:
        raise TeilintError(f"{self.path}: {cause}")

    def config(self, table: object) -> Config:
        if isinstance(table, dict) and table.get("version", FORMAT) != FORMAT:
            self.fail(f"this teilint reads `version = {FORMAT}` only. Upgrade teilint.")
        table = self.table(table, "the configuration", (*_KEYS, *_CHOICE_KEYS))
        entries = table.get("documents", [])
        if not isinstance(entries, list):
            self.fail("write [[documents]], with double brackets, above each group of files.")
        choices = [
            self.choice(self.table(e, "[[documents]]", ("files", "tei_source", *_CHOICE_KEYS)))
            for e in entries
        ]
        if any(key in table for key in _CHOICE_KEYS):
            choices.append(self.choice({**table, "files": ["*", "!*.odd"]})._replace(is_group=False))
        if not isinstance(xinclude := table.get("xinclude", True), bool):
            self.fail("`xinclude` must be true or false.")
        mappings = self.table(table.get("mappings", {}), "[mappings]")
        severity = self.severity(self.table(table.get("severity", {}), "[severity]"))
        return Config(
            path=self.path,
            tei_source=self.source(table),
            choices=tuple(choices),
            exclude=self.globs(table, "exclude"),
            catalogs=tuple(map(self.location, self.texts(table, "catalogs"))),
            mappings={self.location(key): self.location(self.text(mappings, key) or "") for key in mappings},
            severity=severity,
            xinclude=xinclude,
            limits=self.limits(self.table(table.get("limits", {}), "[limits]", Limits._fields)),
            shared_ids=self.globs(table, "shared_ids"),
            doubtful_rules=_near_misses(severity),
            links=self.links(self.table(table.get("links", {}), "[links]", LinkSettings._fields)),
        )

    def table(self, value: object, where: str, keys: Collection[str] | None = None) -> dict[str, Any]:
        if not isinstance(value, dict):
            self.fail(f"{where} must be a table of keys and values.")
        for key in value:
            if keys is not None and key not in keys:
                advice = did_you_mean(key, keys, "`{}`") or f" Its keys are {listing(list(keys), 'and', 20)}."
                self.fail(f"{where} has no key `{key}`.{advice}")
        return value

    def text(self, table: dict[str, Any], key: str) -> str | None:
        value = table.get(key)
        if value is not None and not (isinstance(value, str) and value and "\0" not in value):
            self.fail(f"`{key}` must be a text in quotation marks.")
        return value

    def texts(self, table: dict[str, Any], key: str) -> list[str]:
        value = table.get(key, [])
        return [self.text({key: item}, key) or "" for item in (value if isinstance(value, list) else [value])]

    def globs(self, table: dict[str, Any], key: str) -> Globs:
        globs = Globs(self.folder, [_with_slashes(pattern) for pattern in self.texts(table, key)])
        if outside := next((p for p in globs.patterns if p.startswith("../")), None):
            self.fail(f'`{key}` cannot reach outside the folder of this file, as "{outside}" does.')
        try:
            globs.match(self.path)
        except ValueError as error:
            self.fail(f"`{key}` holds a pattern that cannot be read: {error}.")
        return globs

    def location(self, name: str) -> str:
        if scheme := scheme_of(name):
            return join(name, self.path) if scheme == "file" else name
        expanded = os.path.expanduser(name) if self.files.trusted else name  # It would name our users' homes.
        path = os.path.normpath(os.path.join(self.folder, expanded))
        return os.path.join(path, "") if name.endswith("/") else path

    def source(self, table: dict[str, Any]) -> str | None:
        name = self.text(table, "tei_source")
        return name if name is None or TeiSources.release_named(name) else self.location(name)

    def choice(self, table: dict[str, Any]) -> Choice:
        odd, schemas = self.text(table, "odd"), self.texts(table, "schema")
        if bool(odd) == bool(schemas):
            self.fail("give either `odd` or `schema` for each group of files.")
        if not (files := self.globs(table, "files")).patterns:
            self.fail('each [[documents]] needs `files`, such as files = ["letters/*.xml"].')
        if odd and (not is_exemplar(odd) or self.files.kind(self.location(odd)) == "file"):
            odd = self.location(odd)
        schema_spec, phase = self.text(table, "schema_spec"), self.text(table, "phase")
        return Choice(files, odd, tuple(map(self.location, schemas)), schema_spec, phase, self.source(table))

    def severity(self, table: dict[str, Any]) -> dict[str, str]:
        for rule, grade in table.items():
            if grade not in GRADES:
                self.fail(f"the severity of `{rule}` must be {listing([f'{g!r}' for g in GRADES])}.")
        return table

    def links(self, table: dict[str, Any]) -> LinkSettings:
        if not isinstance(media := table.get("media", False), bool):
            self.fail("`media` must be true or false.")
        attributes = []
        for written in self.texts(table, "ignore_attributes"):
            if not (match := re.fullmatch(_ATTRIBUTE, written)):
                self.fail(f'`ignore_attributes` takes names such as "ana" or "ref/@target", not "{written}".')
            attributes.append(f"{match[1]}/@{match[2]}" if match[1] else match[2])
        patterns = self.texts(table, "ignore_patterns")
        if regex := next((each for each in patterns if each[0] == "^" or each[-1] == "$"), None):
            self.fail(
                f'`ignore_patterns` takes patterns such as "#tmp-*", in which * stands for any text. '
                f'"{regex}" is a regular expression.'
            )
        return LinkSettings(media, tuple(attributes), tuple(patterns))

    def limits(self, table: dict[str, Any]) -> Limits:
        for key, value in table.items():
            if type(value) is not int or not 0 < value < 2**48:
                self.fail(f"`{key}` must be a whole number above 0.")
        return Limits(**table)


def is_config(path: str, resolver: Resolver) -> bool:
    """Whether the file is a configuration, even one with a mistake in it."""
    try:
        return resolver.files.kind(path) == "file" and read_config(path, resolver) is not None
    except TeilintError:
        return True
