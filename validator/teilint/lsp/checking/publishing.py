"""Send the editor each file's diagnostics and status, whenever they differ from what it has."""

from collections import defaultdict
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from teilint.findings import Diagnostic
from teilint.lsp.checking import verdicts
from teilint.lsp.checking.subjects import CheckedFile, CheckedFiles
from teilint.lsp.diagnostics import as_diagnostic
from teilint.lsp.workspace import EditorWorkspace, OpenText
from teilint.resources import is_url

STATUS = "teilint/status"


class Publisher:
    """Publishes an open text's findings once its check is done, and those that it causes in closed files."""

    def __init__(self, server: LanguageServer, editor: EditorWorkspace, files: CheckedFiles) -> None:
        self._server, self._editor, self._files = server, editor, files
        # By path: the URI, and what the diagnostics were made of.
        self._sent: dict[str, tuple[str, object]] = {}
        self._statuses: dict[str, dict[str, Any]] = {}

    def forget(self, path: str) -> None:
        """A text that is opened is told everything anew."""
        self._statuses.pop(path, None)
        if path in self._sent:
            self._sent[path] = self._sent[path][0], None

    def publish(self) -> None:
        texts, findings = self._editor.open, self._findings()
        for path in (self._sent.keys() | findings.keys()) - texts.keys():
            self._send(path, None, list(findings[path]), [])
        for path in self._statuses.keys() - texts.keys():
            del self._statuses[path]
        for path, text in texts.items():
            if owners := self._files.owning_documents(path):
                self._send(path, text, list(findings[path]), verdicts.remarks(text, owners, self._editor))
            self._send_status(text, owners)

    def _findings(self) -> defaultdict[str, dict[Diagnostic, None]]:
        """By the file that they are in. Those of a check that is out of date stay only in closed files."""
        files, texts = self._files, self._editor.open
        wanted = {each.path for path in texts for each in files.owning_documents(path) or ()}
        linted = {part for path in wanted if (r := files[path].review) and r.is_odd for part in r.parts}
        found: defaultdict[str, dict[Diagnostic, None]] = defaultdict(dict)
        for file in files.values():
            is_open, is_current = file.path in texts, files.is_current(file)
            if file.review is None or (is_open and is_current and file.path not in wanted):
                continue
            identity = self._editor.buffers.identity
            about_schemas = (
                each for each in file.review.schema_findings if identity(each.file) not in linted
            )
            for finding in (*(file.findings if is_current else file.review.findings), *about_schemas):
                if is_current if finding.file in texts else is_open and not is_url(finding.file):
                    found[finding.file][finding] = None
        return found

    def _send(
        self, path: str, text: OpenText | None, findings: list[Diagnostic], remarks: list[types.Diagnostic]
    ) -> None:
        uri, version = (text.uri, text.version) if text else (self._editor.uri_of(path), None)
        old_uri, old = self._sent.get(path, (uri, None))
        if text is None:
            uri = old_uri
        elif old_uri != uri:
            self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(old_uri, []))
        self._sent[path] = uri, (version, findings, remarks)
        if old != self._sent[path][1]:
            lines = self._editor.lines(path) if findings else None
            own = [as_diagnostic(each, lines) for each in findings] if lines else []
            # Two documents that share a part may find the same in it, under different XPaths.
            distinct = {(repr(each.range), each.code, each.message): each for each in (*remarks, *own)}
            params = types.PublishDiagnosticsParams(uri, list(distinct.values()), version)
            self._server.text_document_publish_diagnostics(params)
        if text is None and not findings:
            del self._sent[path]

    def _send_status(self, text: OpenText, owners: list[CheckedFile] | None) -> None:
        last = self._statuses.get(text.path, {})
        waiting: dict[str, Any] = {
            "verdict": "checking",
            "schemas": last.get("schemas", []),
            "detail": "It is being checked.",
        }
        state = verdicts.status(text, owners) if owners else waiting
        state |= {"listed": True} if self._editor.is_listed(text.path) else {}
        if (status := {"uri": text.uri, "version": text.version, **state}) != last:
            self._statuses[text.path] = status
            self._server.protocol.notify(STATUS, status)
