"""Against a server on the loopback interface."""

import functools
import http.server
import threading
from pathlib import Path

import pytest

from statlasso.data.io import downloads


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.n_requests += 1
        if self.path == "/silent.dta":
            self.server.is_over.wait(5)
        elif self.path == "/cut.dta":
            self.send_response(200)
            self.send_header("Content-Length", "1000")
            self.end_headers()
        else:
            super().do_GET()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(stata, tmp_path, monkeypatch):
    monkeypatch.setattr(
        downloads.platformdirs, "user_cache_path", lambda *a, **k: tmp_path / "cache"
    )
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    stata(
        "mkdir site\nset obs 3\ngenerate x = _n\nsave site/auto\nexport delimited site/a.csv\nclear"
    )
    server = http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Handler, directory="site")
    )
    server.n_requests, server.is_over = 0, threading.Event()
    server.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    stata(f"webuse set {server.url}")
    yield server
    stop(server)


def stop(server):
    server.is_over.set()
    server.shutdown()
    server.server_close()


def test_an_example_is_downloaded_once(stata, server):
    stata("webuse auto\nsysuse auto")
    assert (stata.value("x[3]"), server.n_requests) == (3, 1)


def test_the_users_folders_come_first(stata, server, monkeypatch):
    monkeypatch.setenv("STATLASSO_DATA", str(Path("site").resolve()))
    stata(f"webuse auto\nimport delimited {server.url}/elsewhere/a.csv")
    assert (stata.value("_N"), server.n_requests) == (3, 0)


def test_another_url_is_fetched_anew_and_its_copy_serves_offline(stata, server):
    stata(f"use {server.url}/auto\nuse {server.url}/auto")
    assert server.n_requests == 2
    stop(server)
    assert "earlier download" in stata(f"use {server.url}/auto")
    error = stata.error("webuse nlsw88")
    assert (error.rc, "nlsw88.dta" in error.hint, "STATLASSO_DATA" in error.hint) == (
        677,
        True,
        True,
    )


@pytest.mark.parametrize(("name", "rc"), [("absent", 601), ("silent", 677), ("cut", 677)])
def test_a_failed_download_leaves_nothing_in_the_cache(stata, server, monkeypatch, name, rc):
    monkeypatch.setattr(downloads, "TIMEOUT", 0.3)
    assert stata.error(f"webuse {name}").rc == rc
    assert not list(Path("cache/downloads").iterdir())
