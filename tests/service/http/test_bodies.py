import asyncio
import gzip
import os

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from starlette.requests import Request

from teilint.service.http.bodies import Bodies, inflated, plain_name
from teilint.service.http.problems import Problem
from teilint.service.uploads.redaction import text_of


def request_of(body, headers=()):
    async def receive():
        return {"type": "http.request", "body": body}

    return Request({"type": "http", "headers": list(headers), "query_string": b""}, receive)


@given(st.lists(st.binary(max_size=300), min_size=1, max_size=3), st.integers(200, 700))
def test_gzip_is_inflated_whole_or_refused(members, limit):
    packed, whole = b"".join(map(gzip.compress, members)), b"".join(members)
    if len(whole) <= limit:
        assert inflated(packed, limit) == whole
    else:
        with pytest.raises(Problem, match="at most"):
            inflated(packed, limit)


@given(st.lists(st.sampled_from(["..", ".", "/", "\\", "a", " ", "\n", "C:", "\0", "é"])).map("".join))
def test_a_name_leads_nowhere(name):
    plain = plain_name(name)
    assert plain.isprintable()
    assert os.path.normpath(os.path.join("/project", plain, "end")).startswith(f"/project/{plain}")


@given(st.lists(st.binary(min_size=1).filter(lambda data: data[0] != 0x1F), min_size=1, max_size=4))
def test_parts_arrive_byte_for_byte(contents):
    sent = httpx.Request("POST", "http://localhost", files=[("document", (None, data)) for data in contents])

    async def read():
        request = request_of(sent.read(), [(b"content-type", sent.headers["content-type"].encode())])
        async with Bodies(10**6).parts(request, ["document"]) as parts:
            return [upload.data for upload in parts["document"]]

    assert asyncio.run(read()) == contents


def test_bodies_in_memory_are_bounded_together():
    body = b" " * 2**23

    async def hold(bodies, number):
        if number:
            async with bodies.parts(request_of(body), ["document"]):
                await hold(bodies, number - 1)

    bodies = Bodies(len(body))
    with pytest.raises(Problem, match="busy"):
        asyncio.run(hold(bodies, 9))
    asyncio.run(hold(bodies, 8))


@pytest.mark.parametrize(("size", "stalled_seconds", "given_up"), [(100, 10**6, 0), (2**22, 0, 1)])
def test_stalled_uploads_turn_nobody_away(monkeypatch, size, stalled_seconds, given_up):
    """A small body has room of its own, and a larger one takes that of the upload that stalled first."""
    monkeypatch.setattr("teilint.service.http.bodies._STALLED_SECONDS", stalled_seconds)
    bodies = Bodies(2**23)

    async def send(request):
        async with bodies.parts(request, ["document"]) as parts:
            return len(parts["document"][0].data)

    async def run():
        stalled = []
        for _ in range(8):
            messages = asyncio.Queue()
            messages.put_nowait({"type": "http.request", "body": b" " * 2**23, "more_body": True})
            stalled.append(asyncio.create_task(send(Request(request_of(b"").scope, messages.get))))
            await asyncio.sleep(0)
        assert await send(request_of(b" " * size)) == size
        for task in stalled[:given_up]:
            with pytest.raises(Problem, match="stopped coming"):
                await task
        assert not any(task.done() for task in stalled[given_up:])

    asyncio.run(run())


@given(st.sampled_from([b"", b"\xff\xfe", b'<?xml version="1.0" encoding="utf-16"?>', b"<\0"]), st.binary())
def test_any_bytes_have_a_text(start, rest):
    assert "\r" not in text_of(start + rest)
