"""Against a server on loopback. No test contacts any other host."""

import hashlib
import io
import json
import threading
import time
import zipfile
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from econrep.data import download as module
from econrep.data.sources import Original
from econrep.errors import InputError

LIMIT = 2_000_000
FRED = b"observation_date,TB3MA\n1959-01-01,2.84\n1959-02-01,2.71\n"
FAIR = b" SMPL 1952.1 1952.2 ;\n LOAD C ;\n 1 2\n 'END'\n END;\n"


def archive(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as packed:
        for name, data in members.items():
            packed.writestr(name, data)
    return content.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path[1:]
        self.server.requests[name] += 1
        self.server.agents.append(agent := self.headers["User-Agent"].partition("/")[0])
        if name.startswith("choosy-"):
            name = "good" if agent == "econrep" else name[7:]
        if name.startswith("once-"):
            name = name[5:] if self.server.requests[name] == 1 else "good"
        if name == "slow":
            time.sleep(1)
            return
        bodies = {
            "html": b"<!DOCTYPE html><html><body>Sign in</body></html>",
            "other": FRED.replace(b"TB3MA", b"GDP"),
            "endless": bytes(LIMIT + 1),
            "good.zip": archive(**{"inner/is.dat": FAIR, "../other.txt": b"unwanted"}),
            "empty.zip": archive(other=b"x"),
        }
        if name == "large.zip":
            bodies[name] = archive(**{"IS.DAT": FAIR, "other": bytes(30_000_000)})
        body = bodies.get(name, FRED)
        self.send_response(
            int(name) if name.isdigit() else 302 if name in ("moved", "loop") else 200
        )
        self.send_header("Location", "/loop" if name == "loop" else "/good")
        self.send_header("Retry-After", "3600")
        if name != "endless":
            self.send_header(
                "Content-Length", {"cut": len(body) + 99, "huge": 10**12}.get(name, len(body))
            )
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.agents = Counter(), []
        running.url = f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def fetch(server, folder, bills, example="good.zip"):
    originals = {
        "bill_auctions": Original("TB3MA.csv", f"{server.url}/{bills}"),
        "fair_example": Original("IS.DAT", f"{server.url}/{example}"),
    }
    module.download(str(folder), originals, pause=0)


@pytest.mark.parametrize("path", ["good", "moved", "once-429", "once-500", "once-cut"])
def test_files_arrive_and_are_recorded(server, tmp_path, path):
    fetch(server, folder := tmp_path / "new folder", path)
    assert sorted(str(file.relative_to(folder)) for file in tmp_path.rglob("*.*")) == [
        "IS.DAT",
        "TB3MA.csv",
        "downloads.json",
    ]
    assert ((folder / "TB3MA.csv").read_bytes(), (folder / "IS.DAT").read_bytes()) == (FRED, FAIR)
    record = json.loads((folder / "downloads.json").read_text())["TB3MA.csv"]
    assert (record["address"], record["sha256"]) == (
        f"{server.url}/{path}",
        hashlib.sha256(FRED).hexdigest(),
    )
    assert record["date"].endswith("+00:00")
    assert set(server.agents) == {"python-requests"}


@pytest.mark.parametrize("path", ["choosy-403", "choosy-slow"])
def test_after_a_stall_or_a_403_we_ask_under_our_own_name(
    server, tmp_path, capsys, monkeypatch, path
):
    monkeypatch.setattr(module, "_TIMEOUT", 0.5)
    fetch(server, tmp_path, path)
    assert (tmp_path / "TB3MA.csv").read_bytes() == FRED
    assert server.agents == ["python-requests", "econrep", "econrep"]
    assert f"TB3MA.csv: waiting for 127.0.0.1:{server.server_port}" in capsys.readouterr().out


def test_an_archive_may_be_larger_than_a_data_file(server, tmp_path):
    fetch(server, tmp_path, "good", "large.zip")
    assert (tmp_path / "IS.DAT").read_bytes() == FAIR


@pytest.mark.parametrize(
    ("path", "cause", "requests"),
    [
        ("403", "answered 403", 2),
        ("429", "answered 429", 3),
        ("500", "answered 500", 3),
        ("cut", "cut off", 3),
        ("html", "a web page", 1),
        ("other", "no column named 'tb3ma'", 1),
        ("huge", "limit of 2 MB", 1),
        ("endless", "limit of 2 MB", 1),
        ("loop", "TooManyRedirects", 6),
        ("slow", "no answer", 2),
        ("empty.zip", "0 files named TB3MA.csv", 1),
    ],
)
def test_a_dead_source_keeps_the_old_file_and_stops_no_other(
    server, tmp_path, capsys, monkeypatch, path, cause, requests
):
    monkeypatch.setattr(module, "_LIMIT", LIMIT)
    if path == "slow":
        monkeypatch.setattr(module, "_TIMEOUT", 0.3)
    (tmp_path / "TB3MA.csv").write_text("older")
    with pytest.raises(InputError, match=r"1 of 2 downloads failed: TB3MA\.csv"):
        fetch(server, tmp_path, path)
    message = capsys.readouterr().err
    assert cause in message
    assert f"{server.url}/{path} and save it as {tmp_path / 'TB3MA.csv'}" in message
    assert server.requests[path] == requests
    assert (tmp_path / "TB3MA.csv").read_text() == "older"
    assert sorted(file.name for file in tmp_path.iterdir()) == [
        "IS.DAT",
        "TB3MA.csv",
        "downloads.json",
    ]
