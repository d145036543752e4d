"""Tell the user of a long wait."""

from concurrent.futures import Future
from secrets import token_hex
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer


class ProgressBar:
    """A progress bar. An editor that has none gets one message, and only for a task that `is_rare`."""

    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._token: str | None = None
        self._is_granted = False
        self._task = ""

    def show(self, task: str, percentage: int | None = None, *, is_rare: bool = False) -> None:
        window, progress = self._server.client_capabilities.window, self._server.work_done_progress
        is_new, self._task = task != self._task, task
        if not (window and window.work_done_progress):
            if is_new and is_rare:
                self._server.window_show_message(types.ShowMessageParams(types.MessageType.Info, task))
        elif self._token is None:
            self._begin(
                types.WorkDoneProgressBegin(title="teilint", message=task, percentage=0 if is_rare else None)
            )
        elif self._is_granted:
            progress.report(self._token, types.WorkDoneProgressReport(message=task, percentage=percentage))

    def hide(self) -> None:
        if self._token and self._is_granted:
            self._server.work_done_progress.end(self._token, types.WorkDoneProgressEnd())
        self._token, self._is_granted, self._task = None, False, ""

    def _begin(self, beginning: types.WorkDoneProgressBegin) -> None:
        token = self._token = token_hex(8)
        progress = self._server.work_done_progress

        def answered(reply: "Future[Any]") -> None:
            if reply.cancelled() or reply.exception():
                return
            progress.begin(token, beginning)
            if token == self._token:
                self._is_granted = True
            else:
                progress.end(token, types.WorkDoneProgressEnd())

        request = types.WorkDoneProgressCreateParams(token)
        self._server.window_work_done_progress_create(request).add_done_callback(answered)
