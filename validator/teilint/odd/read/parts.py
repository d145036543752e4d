"""Reads an ODD element's attributes and children, and records the markup that has no effect."""

from collections.abc import Callable

from teilint.findings import Message, say
from teilint.limits import Limits
from teilint.namespaces import ANNOTATIONS, SCHEMATRON_DIALECTS, TEI, TEI_EXAMPLES, split
from teilint.odd.diagnose import slips
from teilint.odd.model import Omission, OmissionKind
from teilint.odd.patterns import Mode, Wildcard
from teilint.odd.places import BrokenOdd, Element, Place
from teilint.odd.read.vocabulary import FORMS, OLD_VALUES, PATTERNS, Form
from teilint.odd.syntax import R, T, exceptions, is_name, local_name, mode_of, occurrences, token

# Stands in a compiled ODD for what teilint could not apply when it wrote that.
OMITTED = "teilint-omitted"
_MAY_BE_NEW = ("invalid-odd-value", "missing-odd-attribute", "unknown-odd-element", "invalid-datatype")
_URI_SCHEMES = ("urn", "tag", "info", "uuid", "mailto")
_HOLD_RULES = (T + "constraint", T + "constraintDecl")


class _Tolerance:
    """A context manager that records errors as omissions. A generator would be too slow here."""

    def __init__(self, note: Callable[[Omission], None] | None) -> None:
        self._note = note

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        if self._note and isinstance(error, BrokenOdd) and error.diagnostics[0].rule in _MAY_BE_NEW:
            self._note(Omission("unknown", error.diagnostics[0], error.place, error.attribute))
            return True
        return False


class PartReader:
    """Reads elements against their forms.

    `omissions` collects what is read and has no effect on the schema.

    A TEI release or a compiled ODD `is_sound`: what seems broken there is newer than we are, and within
    `tolerating` spoils only itself.
    """

    def __init__(self, *, is_sound: bool = False) -> None:
        self.is_sound = is_sound
        self.tolerating = _Tolerance(self.note if is_sound else None)
        self._found: dict[tuple[Element, str | None, str], Omission] = {}

    @property
    def omissions(self) -> tuple[Omission, ...]:
        return tuple(self._found.values())

    def note(self, omission: Omission) -> None:
        key = omission.place.node, omission.attribute, omission.finding.wording.key
        self._found.setdefault(key, omission)

    def omit(
        self, place: Place, message: Message, attribute: str | None = None, kind: OmissionKind = "idle"
    ) -> None:
        self.note(Omission.of(kind, place, message, attribute))

    def of(self, place: Place, form: Form | None = None) -> list[Element]:
        """The children that shape the schema. `form` is that of the element's usual role unless given."""
        node = place.node
        form = form or FORMS[str(node.tag)]
        for name in node.keys():  # noqa: SIM118
            if name in form.applied:
                if name in form.values:
                    self._check_value(place, name, form.values[name])
            elif name not in form.inert:
                self._other_attribute(place, name, form)
        if not form.holds_text and not isinstance(place.document, str):
            self._check_text(place)
        found: list[Element] = []
        if not len(node):
            return found
        seen: set[object] = set()
        for child in node:
            if (tag := child.tag) in form.prose:
                continue
            if tag not in form.parts:
                if self._other_child(place.at(child), node, form):
                    found.append(child)
            elif tag in seen:
                message = say("repeated-odd-part.second", name=local_name(child), parent=local_name(node))
                self.omit(place.at(child), message, kind="idle" if tag == T + "defaultVal" else "unapplied")
            else:
                found.append(child)
                if tag in form.single:
                    seen.add(tag)
        return found

    def by_name(self, place: Place) -> dict[str, list[Element]]:
        found: dict[str, list[Element]] = {}
        for child in self.of(place):
            found.setdefault(local_name(child), []).append(child)
        return found

    def text(self, place: Place) -> str:
        """What an element of text holds, comments aside."""
        self.of(place)
        return (place.node.text or "") + "".join(child.tail or "" for child in place.node)

    def mode(self, place: Place, default: Mode = "add") -> Mode:
        if place.node.get("mode") is not None:
            with self.tolerating:
                return mode_of(place, default)
        return default

    def counts(
        self, place: Place, limits: Limits, low: str = "minOccurs", high: str = "maxOccurs"
    ) -> tuple[int, int | None]:
        if place.node.get(low) is None and place.node.get(high) is None:
            return 1, 1
        with self.tolerating:
            return occurrences(place, limits, low, high)
        return 0, None

    def namespaces(self, place: Place, attribute: str) -> None:
        """Notes an item that is read as a namespace, and is unlikely to be one."""
        for each in exceptions(place.node, attribute) or ():
            word = each.namespace or ""
            is_plain = all(map(is_name, word.split(":", 1))) and word.partition(":")[0] not in _URI_SCHEMES
            if isinstance(each, Wildcard) and is_plain:
                self.omit(
                    place, say("ignored-odd-markup.no-namespace", name=attribute, value=word), attribute
                )

    def first(self, place: Place, *names: str) -> str | None:
        """Of attributes that exclude one another, the one that counts."""
        stated = [name for name in names if token(place.node, name)]
        for name in stated[1:]:
            if token(place.node, name) != token(place.node, stated[0]):
                element = local_name(place.node)
                self.omit(
                    place, say("ignored-odd-markup.either", element=element, name=name, other=stated[0]), name
                )
        return stated[0] if stated else None

    def _check_value(self, place: Place, name: str, allowed: tuple[str, ...]) -> None:
        value = place.node.get(name, "").strip()
        if value not in allowed and value not in OLD_VALUES.get(name, ()):
            self.note(slips.wrong_value(place, name, allowed))

    def _other_attribute(self, place: Place, name: str, form: Form) -> None:
        if name in form.reported:
            self.note(slips.idle_attribute(place, name))
        elif name[0] != "{" or name.startswith((T, R)):
            self.note(slips.unknown_attribute(place, name, form))

    def _check_text(self, place: Place) -> None:
        for node, is_tail in ((place.node, False), *((child, True) for child in place.node)):
            if (text := node.tail if is_tail else node.text) and not text.isspace():
                self.note(slips.stray_text(place, node, text, is_tail=is_tail))
                return

    def _other_child(self, place: Place, parent: Element, form: Form) -> bool:
        """Whether the reader of content models is to see it all the same."""
        tag, in_model = place.node.tag, form.parts >= PATTERNS
        if not isinstance(tag, str):
            target = getattr(place.node, "target", None)
            if target == OMITTED:
                message = say("unapplied-odd-markup.when-compiled", text=place.node.text or "")
                self.omit(place.at(parent), message, kind="unapplied")
            return in_model and target == "NameList"
        namespace, name = split(tag)
        if tag in form.reported:
            self.omit(place, say("ignored-odd-markup.element", name=name, parent=local_name(parent)))
        elif parent.tag in _HOLD_RULES and namespace not in (TEI, TEI_EXAMPLES, ""):
            pass
        elif namespace in SCHEMATRON_DIALECTS and str(parent.getroottree().getroot().tag).startswith(R):
            pass  # The rules of an imported grammar are run.
        elif namespace != ANNOTATIONS and (omission := slips.stray_element(place, parent, form)):
            self.note(omission)
            return in_model and tag.startswith((T, R))
        return False
