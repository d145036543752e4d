"""Writing XML as text, which is several times quicker than building a tree."""

from teilint.escaping import escaped_attribute, escaped_text

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


def attributes(**values: object) -> str:
    """Attributes as text, each after a space. None is left out; _ in a name stands for a colon."""
    return "".join(
        f' {name.replace("_", ":")}="{escaped_attribute(str(value))}"'
        for name, value in values.items()
        if value is not None
    )


class Lines:
    """An indented document."""

    def __init__(self) -> None:
        self._lines = [DECLARATION]
        self._open: list[str] = []
        self._indent = ""

    def raw(self, markup: str) -> None:
        self._lines.append(self._indent + markup)

    def blank(self) -> None:
        self._lines.append("")

    def leaf(self, tag: str, attributes: str = "", text: str = "") -> None:
        self.raw(f"<{tag}{attributes}>{escaped_text(text)}</{tag}>" if text else f"<{tag}{attributes}/>")

    def element(self, tag: str, attributes: str = "") -> "Lines":
        """For a `with` block, in which the content is written."""
        self.raw(f"<{tag}{attributes}>")
        self._open.append(tag)
        self._indent += "  "
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._indent = self._indent[:-2]
        self.raw(f"</{self._open.pop()}>")

    def encoded(self) -> bytes:
        return "\n".join([*self._lines, ""]).encode()
