"""Locations (absolute paths and http(s) URLs), and how references lead from one to another."""

import os
import re
from typing import NamedTuple
from urllib.parse import unquote, urljoin, urlsplit

from teilint.findings import TeilintError

# One letter is a Windows drive, not a scheme.
_SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+):")


class Resource(NamedTuple):
    """Bytes, and where they were really read."""

    location: str
    data: bytes


class Unavailable(TeilintError):
    """A file or URL cannot be had."""


class Missing(Unavailable):
    """It is certain that nothing is there: no such file, or the server says so."""


def is_url(location: str) -> bool:
    return location[:8].lower().startswith(("http://", "https://"))


def scheme_of(reference: str) -> str:
    match = _SCHEME.match(reference)
    return match[1].lower() if match else ""


def join(reference: str, base: str | None = None) -> str:
    """Where a URI reference leads from `base` (RFC 3986, section 5), without its fragment.

    A folder keeps its closing slash. A URI of another scheme, such as a URN, is returned as it is. So is the
    file: address of another computer, which is never read, but may be mapped.
    """
    reference = reference.strip().partition("#")[0]
    scheme = scheme_of(reference)
    try:
        if base is not None and is_url(base):
            if scheme == "file":
                raise Unavailable(f"{base} refers to {reference}, but a remote file may not use a local one.")
            return urljoin(base, reference)
        if scheme == "file" and not _is_on_another_computer(reference, base):
            reference = _path_of(reference)
        elif scheme:
            return reference
    except ValueError as error:
        raise Unavailable(f"{reference} is not a usable address: {error}.") from None
    if not reference and base:
        return base
    path = os.path.join(os.path.dirname(base or ""), unquote(reference, errors="surrogateescape"))
    if _is_foreign_share(path, base):
        raise Unavailable(
            f"{base} refers to {path}, which is on another computer. "
            "Give that share a drive letter, and name the file by it."
        )
    is_folder = os.path.basename(path) in ("", ".", "..")
    return os.path.join(os.path.abspath(path), "") if is_folder else os.path.abspath(path)


def _is_on_another_computer(file_url: str, base: str | None) -> bool:
    if os.name == "nt":
        return _is_foreign_share(unquote(_path_of(file_url)), base)
    return urlsplit(file_url).netloc.lower() not in ("", "localhost")


def _is_foreign_share(path: str, base: str | None) -> bool:
    """Windows would sign in there with the user's password."""
    return bool(base) and _server(path) not in ("", _server(base or ""), _server(os.getcwd()))


def _path_of(file_url: str) -> str:
    """Still escaped. On Windows, editors escape a drive's colon, and a host is a server of shares."""
    parts = urlsplit(file_url)
    if os.name != "nt":
        return parts.path
    path = parts.path if parts.netloc.lower() in ("", "localhost") else f"//{parts.netloc}{parts.path}"
    return re.sub(r"^/*([A-Za-z])(?::|%3[Aa]|\||%7[Cc])", r"\1:", re.sub("^//+", "//", path))


def require_readable(location: str) -> None:
    """Raises Unavailable for an address that is neither a local file's nor one on the web."""
    if (scheme := scheme_of(location)) and not is_url(location):
        what = (
            "names a file on another computer"
            if scheme == "file"
            else "is neither a file nor an http(s) address"
        )
        raise Unavailable(f"{location} {what}. Map it to a file in teilint.toml or in an XML catalog.")


def _server(path: str) -> str:
    """The computer in a Windows path such as \\\\server\\share."""
    drive = os.path.splitdrive(path)[0].replace("/", "\\").lower().replace("\\?\\unc", "")
    return "" if ":" in drive else drive.strip("\\").partition("\\")[0]


def as_location(name: str) -> str:
    """The location of a URL, or of a path as a user types it (where % and # are plain characters)."""
    return join(name) if is_url(name) or scheme_of(name) == "file" else os.path.abspath(name)


def rewritten(location: str, prefix: str, replacement: str) -> str:
    """`location` with its prefix replaced. The rest may not climb out of the replacement."""
    rest = location[len(prefix) :]
    plain = unquote(rest, errors="surrogateescape") if scheme_of(location) else rest
    if ".." in re.split(r"[/\\]", plain):
        raise Unavailable(f'{location} uses ".." to leave {replacement}, to which it is mapped.')
    return replacement + rest if is_url(replacement) else os.path.normpath(replacement + plain)
