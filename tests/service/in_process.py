"""A worker's handling of uploads, without a server."""

import json

from teilint.service.settings import ServiceSettings
from teilint.service.workers.handler import UploadHandler
from teilint.service.workers.jobs import Job, UploadedFile


def answer_to(job, options, folder):
    (answer,) = UploadHandler(ServiceSettings(options, folder / "data"))(job)
    return answer


def checked_alone(name, text, options, folder):
    """The JSON report on a document that is sent without its project."""
    job = Job("validate", documents=(UploadedFile(name, text.encode()),))
    (file,) = json.loads(answer_to(job, options, folder).body)["files"]
    return file
