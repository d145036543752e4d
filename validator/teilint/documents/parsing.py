"""From bytes to a document."""

from pathlib import Path

from teilint.documents.allowance import Allowance
from teilint.documents.document import Document
from teilint.documents.reading import read
from teilint.findings import TeilintError
from teilint.namespaces import XINCLUDE
from teilint.resources import Resolver, Resource


def parse(
    resource: Resource, resolver: Resolver, *, xinclude: bool = True, project: Path | None = None
) -> Document:
    """Parse within `resolver.limits`. DTDs and entities are read only from inside `project`.

    NotWellFormed means that the document is invalid. Any other TeilintError leaves no verdict.
    """
    location = resource.location
    allowance = Allowance(location, resolver, project)
    try:
        parsed = unexpanded = read(resource, allowance)
        if xinclude and next(parsed.root.iter(f"{{{XINCLUDE}}}*"), None) is not None:
            from teilint.documents.xinclude.expansion import expand_includes

            parsed = expand_includes(parsed, allowance)
    except RecursionError:
        raise TeilintError(
            f"The entities, includes or fallbacks of {location} are nested too deeply."
        ) from None
    except MemoryError:
        raise TeilintError(f"There is not enough memory to read {location}.") from None
    return Document(resource, parsed, unexpanded, allowance)
