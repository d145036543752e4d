"""From bytes to a document."""

from pathlib import Path

from teilint.documents.budget import Budget
from teilint.documents.document import Document
from teilint.documents.models import read_models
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
    budget = Budget(location, resolver, project)
    try:
        parsed = read(resource, budget)
        models = read_models(parsed.prolog)
        if xinclude and next(parsed.root.iter(f"{{{XINCLUDE}}}include"), None) is not None:
            from teilint.documents.xinclude import expand_includes

            parsed = expand_includes(parsed, budget)
    except RecursionError:
        raise TeilintError(
            f"The entities, includes or fallbacks of {location} are nested too deeply."
        ) from None
    except MemoryError:
        raise TeilintError(f"There is not enough memory to read {location}.") from None
    return Document(
        resource, parsed, models, budget.files, frozenset(budget.unparsed_entities), budget.warnings
    )
