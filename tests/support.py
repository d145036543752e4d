"""What tests share: the reference material, outside tools, and small TEI files."""

import os
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples"
SHARED = ROOT.parent / "shared"
VAULT = SHARED / "tei-vault"
TEILINT = [sys.executable, "-m", "teilint"]

NO_SHARED = "the reference material in ../shared is absent"
needs_shared = pytest.mark.shared
needs_posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals, modes, pipes or links")
needs_proc = pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="this system has no /proc")
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
# conftest.py skips these where the program is not installed.
needs_java = pytest.mark.java("java")
needs_jing = pytest.mark.java("jing")

NAMESPACES = (
    'xmlns="http://www.tei-c.org/ns/1.0" xmlns:x="urn:x" '
    'xmlns:sch="http://purl.oclc.org/dsdl/schematron" xmlns:rng="http://relaxng.org/ns/structure/1.0"'
)
HEADER = (
    "<teiHeader><fileDesc><titleStmt><title>A test</title></titleStmt><publicationStmt><p>None.</p>"
    "</publicationStmt><sourceDesc><p>None.</p></sourceDesc></fileDesc></teiHeader>"
)


def tei(body):
    """A TEI document whose `body` starts on line 2."""
    return f"<TEI {NAMESPACES}>{HEADER}<text><body>\n{body}\n</body></text></TEI>"


def odd(specs="", modules="tei core header textstructure", source="starter"):
    """An ODD whose `specs` start on line 3."""
    refs = "".join(f'<moduleRef key="{module}"/>' for module in modules.split())
    pinned = f' source="{source}"' if source else ""
    return tei(f'<schemaSpec ident="test" start="TEI"{pinned}>{refs}\n{specs}</schemaSpec>')


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def teilint(*arguments, **options):
    """Run the command as a user would."""
    done = subprocess.run([*TEILINT, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def jing(schema, *documents):
    """Jing's complaints, empty when all is valid."""
    # The last two halve the work of a short run.
    environment = {**os.environ, "JDK_JAVA_OPTIONS": "-Xss256m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}
    command = ["jing", *(["-c"] if str(schema).endswith(".rnc") else []), schema, *documents]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    return (done.stdout or done.stderr) if done.returncode else ""


@contextmanager
def web_server(files):
    """A loopback server of `files`, by path. It has a `url`, and lists the paths asked for in `requests`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            body = files.get(self.path, "").encode()
            self.send_response(200 if self.path in files else 404)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def schematron(body, context="/*", beside=""):
    """A Schematron schema of one rule."""
    return (
        '<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">'
        f'{beside}<pattern><rule context="{context}">{body}</rule></pattern></schema>'
    )
