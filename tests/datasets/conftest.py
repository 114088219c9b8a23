"""A local stand-in for PhysioNet that can fail, stall and truncate."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.rpartition("/")[2]
        server.requests.append(self.path)
        fault = server.faults[name].pop(0) if server.faults.get(name) else None
        body = server.files.get(self.path)
        if fault == "stall":
            server.closing.wait(5)
        elif fault == "fail" or body is None:
            self.send_error(503 if fault else 404)
        else:
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(
                {"truncate": body[: len(body) // 2], "corrupt": body[::-1]}.get(fault, body)
            )

    def log_message(self, *_):
        """Keep the test output quiet."""


def checksum_list(folder):
    lines = [
        f"{hashlib.sha256(f.read_bytes()).hexdigest()} {f.name}\n" for f in sorted(folder.iterdir())
    ]
    return "".join(lines).encode()


@pytest.fixture
def physionet(data, tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.files, server.faults, server.requests, server.closing = {}, {}, [], threading.Event()
    for folder in (data / "wfdb").iterdir():
        server.files[f"/{folder.name}/1.0.0/SHA256SUMS.txt"] = checksum_list(folder)
        server.files |= {f"/{folder.name}/1.0.0/{f.name}": f.read_bytes() for f in folder.iterdir()}
    server.home = tmp_path / "home"
    monkeypatch.setenv("SKCOMPLEXITY_PHYSIONET_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("SKCOMPLEXITY_DATA", str(server.home))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    yield server
    server.closing.set()
    server.shutdown()
    server.server_close()
    thread.join()
