import gzip
import threading

import pytest

from support import write
from teilint.limits import LimitExceeded, Limits
from teilint.resources import Cache, Missing, Resolver, Unavailable

GZIP = {"Content-Encoding": "gzip"}


def test_revalidation_and_the_cached_copy(server):
    url = f"{server.url}/s"
    with pytest.raises(Unavailable, match="offline"):
        Resolver(offline=True).read(url)
    assert server.requests == []
    for route, expected in [
        ((200, {"ETag": '"1"'}, b"one"), b"one"),
        ((304, {}, b""), b"one"),
        ((200, {"Last-Modified": "then", **GZIP}, gzip.compress(b"two")), b"two"),
        ((503, {}, b"busy"), b"two"),
        ((200, {"Content-Length": 99}, b"thr"), b"two"),
    ]:
        server.routes["/s"] = route
        assert Resolver().read(url).data == expected
    assert Resolver(offline=True).read(url) == (url, b"two")
    asked = [headers["If-None-Match"] or headers["If-Modified-Since"] for _, headers in server.requests]
    assert asked == [None, '"1"', '"1"', "then", "then"]
    del server.routes["/s"]
    with pytest.raises(Missing, match="404"):
        Resolver().read(url)


def test_a_reply_of_no_stated_length_is_fetched_whole_next_time(server):
    server.routes["/s"] = (200, {"ETag": '"1"', "Content-Length": None}, b"cut sh")
    for _ in range(2):
        Resolver().read(f"{server.url}/s")
    assert server.requests[1][1]["If-None-Match"] is None


def test_one_resolver_asks_once(server):
    server.routes["/s"] = (200, {}, b"x")
    resolver = Resolver()
    for _ in range(3):
        resolver.read(f"{server.url}/s")
        with pytest.raises(Missing):
            resolver.read(f"{server.url}/absent")
    assert len(server.requests) == 2


def test_a_redirect_moves_the_base(server):
    server.routes |= {"/old": (302, {"Location": "/new/s"}, b""), "/new/s": (200, {}, b"x")}
    for offline in (False, True):
        assert Resolver(offline=offline).read(f"{server.url}/old") == (f"{server.url}/new/s", b"x")


def test_a_redirect_to_a_file_is_refused(server, tmp_path):
    server.routes["/s"] = (302, {"Location": write(tmp_path / "canary", "x").as_uri()}, b"")
    with pytest.raises(Unavailable):
        Resolver().read(f"{server.url}/s")


@pytest.mark.parametrize(
    ("route", "failure", "words"),
    [
        ((500, {}, b""), Unavailable, "answered 500"),
        ((304, {}, b""), Unavailable, "answered 304"),
        ((200, {"Content-Length": 99}, b"<a>"), Unavailable, "cut short"),
        ((200, GZIP, gzip.compress(b"<a/>")[:-5]), Unavailable, "cut short"),
        ((200, {"Content-Encoding": "br"}, b"x"), Unavailable, "not asked for"),
        ((200, {"Content-Type": "text/html"}, b"<!DOCTYPE html><p>Log in"), Unavailable, "web page"),
        ((302, {"Location": "/s"}, b""), Unavailable, "redirects without end"),
        ((200, {}, b"x" * 5001), LimitExceeded, "max_download_bytes"),
        ((200, {"Content-Length": None}, b"x" * 5001), LimitExceeded, "max_download_bytes"),
        ((200, GZIP, gzip.compress(b"x" * 1_000_000)), LimitExceeded, "max_download_bytes"),
    ],
)
def test_bad_replies_are_refused_and_not_kept(server, route, failure, words):
    server.routes["/s"] = route
    with pytest.raises(failure, match=words):
        Resolver(limits=Limits(max_download_bytes=5000)).read(f"{server.url}/s")
    assert Cache().info() == {}


def test_a_silent_server(server):
    released = threading.Event()
    server.routes["/s"] = lambda _: (released.wait(), (200, {}, b""))[1]
    try:
        with pytest.raises(Unavailable, match="too slow"):
            Resolver(limits=Limits(timeout_seconds=0.2)).read(f"{server.url}/s")
    finally:
        released.set()


def test_a_server_that_drips(server):
    def drip(handler):
        handler.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
        while not threading.Event().wait(0.02):  # until the client hangs up
            handler.wfile.write(b"x")

    server.routes["/s"] = drip
    with pytest.raises(Unavailable, match="too slow"):
        Resolver(limits=Limits(timeout_seconds=0.2)).read(f"{server.url}/s")
