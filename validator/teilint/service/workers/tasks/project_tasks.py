"""A worker's tasks that tell what is in an upload."""

import codecs
import json
import re
from contextlib import suppress

from teilint.commands.contents import contents_of
from teilint.documents.encoding import codec_of
from teilint.findings import TeilintError
from teilint.resources import DISK, TeiSources, is_url
from teilint.resources.tei.releases import release_order
from teilint.resources.vault import NUMBER
from teilint.service.http.problems import bad_request
from teilint.service.uploads.files import UPLOAD, path_in
from teilint.service.uploads.redaction import text_of
from teilint.service.workers.work import Work

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def inspect(work: Work) -> bytes:
    contents = contents_of(work.session, work.files.locations())
    answer = {
        "files": [each._replace(path=path_in(UPLOAD, each.path) or "")._asdict() for each in contents.files],
        "odds": [each._replace(path=path_in(UPLOAD, each.path) or "")._asdict() for each in contents.odds],
        "has_config": any(each.kind == "config" for each in contents.files),
        "releases": _releases(work.session.operator.project.store.sources),
    }
    return json.dumps(answer).encode()


def _releases(sources: TeiSources) -> list[str]:
    """The newest first. A remote mirror has others too, but no list of them."""
    names = {source.release for source in sources.available()}
    if not is_url(sources.mirror):
        with suppress(TeilintError):
            names.update(DISK.entries(sources.mirror))
    numbers = sorted((name for name in names if re.fullmatch(NUMBER, name)), key=release_order, reverse=True)
    return ["current", *numbers, "starter"]


def file(work: Work) -> bytes:
    location = work.location(work.job.paths[0])
    try:
        data = work.files.read(location, work.session.project().limits.max_bytes)
    except TeilintError as error:
        raise bad_request(work.redactor().text(error.message)) from None
    if work.job.as_bytes:
        return data
    encoding = codec_of(data)
    newline = re.search("\r\n?|\n", data.decode(encoding, "replace"))
    answer = {
        "path": path_in(UPLOAD, location),
        "text": text_of(data),
        "encoding": encoding,
        "bom": data.startswith(_MARKS),
        "newline": newline[0] if newline else "\n",
    }
    return json.dumps(answer).encode()
