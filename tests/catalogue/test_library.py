"""Fetching, with made-up collections in a folder and on a local server."""

import http.server
import json
import threading
from functools import cache, partial
from types import SimpleNamespace

import pytest

from fsrun import catalogue
from fsrun.catalogue import library, sets
from support.examples import generated

SHOPS = {"VFR6_3_1": generated(6, 3), "VFR6_3_2": generated(6, 3, 2), "reC01": generated(4, 2)}


def in_pairs(shop):
    rows = (" ".join(f"{m} {time}" for m, time in enumerate(row)) for row in shop.times.tolist())
    return "".join(f" {line}\r\n" for line in (f"{shop.n} {shop.m}", *rows))


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    tables = dict.fromkeys(["vrf", "orlib"], "name,fingerprint,n,m,ub_best,ub_source\n")
    for name, shop in SHOPS.items():
        row = f"{name},{shop.fingerprint},{shop.n},{shop.m},999,test\n"
        tables["orlib" if "re" in name else "vrf"] += row
    for module in (catalogue, sets):
        for name, function in vars(module).items():
            if hasattr(function, "cache_clear"):
                monkeypatch.setattr(module, name, cache(function.__wrapped__))
    real_text = catalogue._text
    monkeypatch.setattr(catalogue, "_text", lambda t: tables.get(t.stem) or real_text(t))
    monkeypatch.setattr(library, "cache_root", lambda: tmp_path / "cache")
    folder = tmp_path / "mirror"
    folder.mkdir()
    for name in ("VFR6_3_1", "VFR6_3_2"):
        (folder / f"{name}_Gap.txt").write_text(in_pairs(SHOPS[name]))
    heading = "One\ninstance after another.\n +++\n\n instance reC01\n\n +++\n A 4x2 shop\n"
    (folder / "flowshop1.txt").write_text(f"{heading}{in_pairs(SHOPS['reC01'])} +++ END +++\n")
    return folder


@pytest.fixture
def server(mirror, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(http.server.SimpleHTTPRequestHandler, directory=mirror)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/"
        running.shutdown()


@pytest.mark.parametrize(("collection", "name"), [("vrf", "VFR6_3_2"), ("orlib", "reC01")])
@pytest.mark.parametrize("source", ["mirror", "server"])
def test_names_work_after_a_fetch(fsrun, request, mirror, source, collection, name):
    status, _, error = fsrun("solve", name)
    assert (status, f"fsrun instances fetch {collection}" in error) == (2, True)
    assert (
        fsrun("instances", "fetch", collection, "--from", request.getfixturevalue(source))[0] == 0
    )
    row = json.loads(fsrun("solve", name, "--variant", "neh", "--json")[1])
    assert (row["fingerprint"], row["ub_best"], row["b_upper"]) == (
        SHOPS[name].fingerprint,
        999,
        None,
    )


def test_a_users_copy_is_recognised_without_a_fetch(fsrun, mirror):
    copy = (mirror / "VFR6_3_1_Gap.txt").rename(mirror / "mine")
    assert json.loads(fsrun("solve", copy, "--variant", "neh", "--json")[1])["ub_best"] == 999


def test_wrong_and_missing_files_are_refused(fsrun, mirror, server):
    file = mirror / "VFR6_3_2_Gap.txt"
    file.write_text(in_pairs(SHOPS["VFR6_3_1"]))
    status, _, error = fsrun("instances", "fetch", "vrf", "--from", server)
    assert (status, "the times differ" in error, fsrun("solve", "VFR6_3_2")[0]) == (1, True, 2)
    file.unlink()
    status, _, error = fsrun("instances", "fetch", "vrf", "--from", server)
    assert (status, "cannot get VFR6_3_2_Gap.txt" in error) == (1, True)


def test_a_damaged_copy_is_fetched_again(fsrun, mirror, tmp_path):
    fsrun("instances", "fetch", "orlib", "--from", mirror)
    [copy] = (tmp_path / "cache" / "instances").iterdir()
    copy.write_bytes(copy.read_bytes()[:-1] + b"\xff")
    assert fsrun("solve", "reC01")[0] == 2
    fsrun("instances", "fetch", "orlib", "--from", mirror)
    assert fsrun("solve", "reC01", "--variant", "neh")[0] == 0


@pytest.fixture
def flaky(mirror, monkeypatch):
    """A server that gives some answers first: its address, those answers, and the pauses made."""
    answers, pauses = [], []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            if not answers:
                return super().do_GET()
            status, headers = answers.pop(0)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            return self.end_headers()

    class Stop(threading.Event):
        def wait(self, seconds):
            pauses.append(seconds)
            return False

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(library, "threading", SimpleNamespace(Event=Stop))
    with http.server.HTTPServer(("127.0.0.1", 0), partial(Handler, directory=mirror)) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/", answers, pauses
        running.shutdown()


@pytest.mark.parametrize(
    ("first", "expected_pauses", "message"),
    [
        ([(503, {}), (200, {"Content-Length": "99"})], [0.5, 1], ""),
        ([(429, {"Retry-After": "7"})], [7], ""),
        ([(503, {"Retry-After": "Wed, 01 Jan 2020 00:00:00 GMT"})], [0], ""),
        ([(429, {"Retry-After": "3600"})], [], "asks to wait for 60 minutes"),
        ([(500, {})] * 5, [0.5, 1, 2, 4], "Error 500"),
        ([(404, {})], [], "Error 404"),
    ],
)
def test_a_fetch_tries_again(fsrun, flaky, first, expected_pauses, message):
    address, answers, pauses = flaky
    answers += first
    status, _, error = fsrun("instances", "fetch", "orlib", "--from", address)
    assert (status, pauses, message in error) == (bool(message), expected_pauses, True)
