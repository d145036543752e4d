"""Between the protocol's URIs and paths."""

import os
import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from teilint.findings import TeilintError
from teilint.resources import digest
from teilint.resources.locations import join, scheme_of


def path_of(uri: str) -> str | None:
    """The path of a URI, or None if it names no file."""
    with suppress(TeilintError):
        if scheme_of(uri) == "file" and "\0" not in (path := join(uri)):
            return os.path.normpath(path)
    return None


def uri_of(location: str) -> str:
    return Path(location).as_uri() if os.path.isabs(location) else location


def made_up_path(uri: str, folder: str) -> str:
    """A path for a text that is no file. It must hide none, not even that of which it is an old version."""
    name = re.split("[/:]", unquote(uri.partition("?")[0]))[-1]
    stem, ending = os.path.splitext(re.sub(r"[^\w.-]", "_", name)[-80:])
    mark = digest(uri.encode(errors="surrogatepass"))[:6]
    return os.path.join(folder, f"{stem or 'text'}~{mark}{ending or '.xml'}")
