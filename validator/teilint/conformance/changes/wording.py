"""Say what changed between two grammars, in the direction of the change."""

from typing import NamedTuple

from teilint.phrasing import listing

# For each form: the words where the new grammar accepts less, and where it accepts more.
# In the order in which changes are listed.
_SENTENCES = {
    "element": ("{elements} {is} no longer allowed{detail}", "{elements} {is} now allowed{detail}"),
    "root": ("A document may no longer start with {roots}", "A document may now start with {roots}"),
    "any-root": (
        "A document may no longer start with any element {detail}",
        "A document may now start with any element {detail}",
    ),
    "child": ("{elements} {is} no longer allowed in {holders}", "{elements} {is} now allowed in {holders}"),
    "place": (
        "{elements} {is} allowed in fewer places, or less often, in {holders}",
        "{elements} {is} allowed in more places, or more often, in {holders}",
    ),
    "wildcard": (
        "{holders} may no longer hold just any element {detail}",
        "{holders} may now hold any element {detail}",
    ),
    "wildcard-place": (
        "Elements {detail} are allowed in fewer places, or less often, in {holders}",
        "Elements {detail} are allowed in more places, or more often, in {holders}",
    ),
    "wildcard-content": (
        "The elements of any name in {holders} may have less in the way of attributes or content",
        "The elements of any name in {holders} may have more in the way of attributes or content",
    ),
    "missing-child": (
        "{holders} now require{s} {detail} where none was needed",
        "{holders} may now lack {detail} where one was needed",
    ),
    "arrangement": (
        "The order and number of the children of {holders} is stricter",
        "The order and number of the children of {holders} is freer",
    ),
    "text": ("Text is no longer allowed directly in {holders}", "Text is now allowed directly in {holders}"),
    "content": (
        "The content of {holders} may no longer be {detail}",
        "The content of {holders} may now be {detail}",
    ),
    "attribute": (
        "{attributes} {is} no longer allowed on {holders}",
        "{attributes} {is} now allowed on {holders}",
    ),
    "any-attribute": (
        "{holders} may no longer have just any attribute {detail}",
        "{holders} may now have any attribute {detail}",
    ),
    "missing-attribute": ("{holders} now require{s} {detail}", "{holders} no longer require{s} {detail}"),
    "attribute-combination": (
        "{attributes} {is} no longer allowed together with {detail} on {holders}",
        "{attributes} {is} now allowed together with {detail} on {holders}",
    ),
    "value": (
        "{attributes} on {holders} may no longer be {detail}",
        "{attributes} on {holders} may now be {detail}",
    ),
    "value-list": (
        "{attributes} on {holders} {is} now limited to {detail}",
        "{attributes} on {holders} {is} no longer limited to {detail}",
    ),
    "datatype": (
        "The {cause} no longer accepts {detail}, which affects {attributes}",
        "The {cause} now accepts {detail}, which affects {attributes}",
    ),
    "identifier": (
        "{attributes} on {holders} {is} now checked as an identifier, or a reference to one",
        "{attributes} on {holders} {is} no longer checked as an identifier, or a reference to one",
    ),
    "some-value": (
        "{attributes} on {holders} may accept fewer values",
        "{attributes} on {holders} may accept more values",
    ),
    "some-content": ("{holders} may accept fewer values", "{holders} may accept more values"),
    "ambiguity": (
        "{holders} may accept fewer combinations of attributes and children",
        "{holders} may accept more combinations of attributes and children",
    ),
}
FORMS = tuple(_SENTENCES)


class Statement(NamedTuple):
    """What is true of each of the `subjects` in each of the `holders`. `form` is one of FORMS."""

    form: str
    is_gain: bool
    subjects: tuple[str, ...]
    holders: tuple[str, ...]
    details: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()

    def worded(self, most: int = 4, most_subjects: int = 4) -> str:
        """Longer lists end with a count of the rest."""
        elements = [f"<{name}>" for name in self.subjects]
        words = _SENTENCES[self.form][self.is_gain].format_map(
            {
                "elements": listing(elements, "and", most_subjects),
                "roots": listing(elements, "or", most_subjects),
                "attributes": listing([f"@{name}" for name in self.subjects], "and", most_subjects),
                "holders": listing([f"<{name}>" for name in self.holders], "and", most),
                "is": "is" if len(self.subjects) == 1 else "are",
                "s": "s" if len(self.holders) == 1 else "",
                "detail": listing(
                    self.details, "and" if self.form == "attribute-combination" else "or", most
                ),
                "cause": "".join(self.causes),
            }
        )
        if not self.causes or self.form == "datatype":
            return words
        classes = [each.removeprefix("class ") for each in self.causes]
        cause = f"classes {listing(classes, 'and', most)}" if classes[1:] else self.causes[0]
        return f"{words} ({cause})"
