"""The reference as static pages, which need no server, inline script or inline style."""

from collections import defaultdict
from pathlib import Path

from teilint.conformance.results import Classification
from teilint.export.pages.prose import Prose, is_blank
from teilint.findings import TeilintError
from teilint.namespaces import TEI, split
from teilint.odd.documentation import language_of, plain_text, preference
from teilint.phrasing import counted, listing
from teilint.reference.entries import Reference, Topic, alphabetical
from teilint.reference.model import Check, ReferenceEntry
from teilint.reference.names import file_names, slug
from teilint.resources.files.overwriting import with_checksum
from teilint.shipped_data import files_in

_ASSETS = ("reference.css", "search.js")
_FEW_ELEMENTS = 80
MOST_CHARACTERS = 200_000_000

_AttributeOwners = dict[str, list[tuple[ReferenceEntry, str]]]


def page_names(reference: Reference) -> dict[str, str]:
    """The file of each topic, by `mention`."""
    stems = {mention(each): f"{each.kind.split()[-1]}-{each.label}" for each in reference.topics}
    files = file_names(stems.values())
    return {name: files[stem] for name, stem in stems.items()}


def mention(topic: Topic | ReferenceEntry) -> str:
    """How a sentence names it."""
    return f"<{topic.label}>" if topic.kind == "element" else topic.label


def write_pages(reference: Reference, conformance: Classification) -> dict[str, bytes]:
    files = _Site(reference).files(conformance)
    assets = files_in(Path(__file__).with_name("assets"))
    files |= {name: assets[name].decode().replace("\r\n", "\n") for name in _ASSETS}
    return {name: with_checksum(name, text.encode(errors="replace")) for name, text in files.items()}


class _Site:
    def __init__(self, reference: Reference) -> None:
        from teilint.export.pages.templating import Templates  # Jinja2 is slow to import.

        self._reference = reference
        self._ident = reference.schema.settings.ident
        self._root = reference.customisation.odd.place.node.getroottree().getroot()
        self._entries = [reference.entry(topic) for topic in reference.topics]
        self._pages = page_names(reference)
        # Prose and rules also call an element by its ident, or by its name without a prefix.
        aliases = {
            f"<{alias}>": self._pages[mention(each)]
            for each in reference.elements.values()
            for alias in (split(each.name)[1], each.spec.ident if each.spec else each.label)
        }
        descriptions = {mention(entry): entry.about.description for entry in self._entries}
        self._prose = Prose(aliases | self._pages, descriptions, reference.languages)
        self._templates = Templates(aliases | self._pages, ident=self._ident, mention=mention)

    def files(self, conformance: Classification) -> dict[str, str]:
        reference, render = self._reference, self._templates.render
        files = {"index.html": self._front(conformance)}
        size = 0
        for topic, entry in zip(reference.topics, self._entries, strict=True):
            nodes = reference.docs(topic).best("remarks", reference.languages)
            files[self._pages[mention(entry)]] = page = render(
                "entry.html",
                entry=entry,
                remarks=list(map(self._prose.remarks, nodes)),
                usual_namespace=reference.schema.namespace,
                source=reference.baseline.name,
            )
            if (size := size + len(page)) > MOST_CHARACTERS:
                raise TeilintError(f"This ODD's pages would take more than {MOST_CHARACTERS // 10**6} MB.")
        homes = self._attribute_owners()
        contents: dict[str, dict[str, object]] = {
            "elements.html": {"entries": self._entries},
            "attributes.html": {"homes": homes},
            "classes.html": {"entries": self._entries},
            "rules.html": {"general": reference.checks.general, "by_holder": self._rules()},
            "search-index.js": {"rows": self._search_rows(homes)},
        }
        return files | {name: render(name, **values) for name, values in contents.items()}

    def _title(self) -> str:
        path = "/".join(f"{{{TEI}}}{name}" for name in ("teiHeader", "fileDesc", "titleStmt", "title"))
        titles = [node for node in self._root.iterfind(path) if plain_text(node)]
        titles.sort(key=lambda node: preference(language_of(node), self._reference.languages))
        return plain_text(titles[0]) if titles else self._ident

    def _front(self, conformance: Classification) -> str:
        reference = self._reference
        release = reference.customisation.release
        source = {None: "", "starter": ", on teilint's starter source"}.get(release, f", on TEI {release}")
        roots = listing(sorted(f"<{reference.elements[name].label}>" for name in reference.facts.roots))
        facts = f"The schema {self._ident} has {counted(len(reference.elements), 'element')}{source}."
        prose = self._prose.front(self._root)
        return self._templates.render(
            "front.html",
            heading=self._title(),
            facts=f"{facts} A document starts with {roots}." if roots else facts,
            conformance=conformance,
            by_module=reference.by_module(reference.elements),
            shows_elements=len(reference.elements) <= _FEW_ELEMENTS or is_blank(prose),
            contents=self._prose.contents,
            prose=prose,
        )

    def _rules(self) -> dict[str, list[Check]]:
        """By what declares them."""
        checks, specs = self._reference.checks, self._reference.schema.specs
        holders = {each.spec.key: mention(each) for each in self._reference.topics if each.spec}
        named = {holders.get(key, specs[key].ident): found for key, found in checks.by_holder.items()}
        return {name: named[name] for name in sorted(named, key=alphabetical)}

    def _attribute_owners(self) -> _AttributeOwners:
        """For each attribute, the elements and classes that declare it, with its description there."""
        homes = defaultdict(list)
        for entry in self._entries:
            for use in entry.attributes:
                if use.owner in (None, entry.label) or use.owner not in self._pages:
                    homes[use.label].append((entry, use.about.description))
        return {label: homes[label] for label in sorted(homes, key=alphabetical)}

    def _search_rows(self, attribute_owners: _AttributeOwners) -> list[list[str]]:
        """Each has a name, its kind, a description and an address."""
        rows = [
            [
                mention(e),
                e.kind,
                f"{e.about.gloss}: {e.about.description}".strip(": "),
                self._pages[mention(e)],
            ]
            for e in sorted(self._entries, key=lambda entry: entry.kind != "element")
        ]
        for label, homes in attribute_owners.items():
            for entry, description in homes:
                address = f"{self._pages[mention(entry)]}#att-{slug(label)}"
                rows.append([f"@{label}", f"attribute of {mention(entry)}", description, address])
        return rows + [[text, "section", "", f"index.html#{at}"] for at, text in self._prose.contents]
