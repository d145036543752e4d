"""What the supervisor's tests have their workers do. The workers import it by name."""

import os
import time

from teilint.session.workers.worker import Answer


def answers(job):
    yield Answer(os.getpid(), is_last=False)
    if job == "die":
        os._exit(1)
    time.sleep(600 * (job == "hang"))
    yield Answer(job)


def handler():
    return answers
