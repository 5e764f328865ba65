"""The download, against a server on loopback."""

import hashlib
import io
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from scipy.io import savemat

from tests.workflow.project import Project
from tvp_core import InputError
from workflow_scripts.sources import download
from workflow_scripts.sources.catalog import missing_downloads

savemat(_buffer := io.BytesIO(), {"data": np.eye(50), "time": np.ones(50)}, do_compression=True)
BODY = _buffer.getvalue()
WHOLE = (200, BODY, len(BODY))


@pytest.fixture(autouse=True)
def direct_and_quick(monkeypatch):
    monkeypatch.setattr(download, "RETRY_WAITS", (0, 0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def server():
    """Answers each request with the next of `replies`: a status, a body and a stated length."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body, length = server.replies.pop(0)
            self.send_response(status)
            if length:
                self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/subject_1.mat"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_retries_until_whole_and_records_the_checksum(tmp_path, server, capfd):
    server.replies = [(503, b"", 0), (200, BODY[:-9], len(BODY)), (200, BODY[:-9], None), WHOLE]
    (tmp_path / ".partial-1-subject_1.mat").write_text("left by a killed run")
    download.main(server.url, tmp_path / "subject_1.mat")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        "subject_1.mat": BODY,
        "subject_1.mat.sha256": f"{hashlib.sha256(BODY).hexdigest()}  subject_1.mat\n".encode(),
    }
    assert "100%" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("replies", "cause"),
    [
        ([(404, b"", 0)], "404"),
        ([(200, b"<html>Please log in</html>", None)], "other than a MAT file"),
        ([(200, BODY[:-9], None)] * 4, "cut short"),
    ],
)
def test_failure_leaves_nothing(tmp_path, server, replies, cause):
    server.replies = list(replies)
    with pytest.raises(InputError, match=cause):
        download.main(server.url, tmp_path / "subject_1.mat")
    assert not server.replies and not list(tmp_path.iterdir())


def test_offline_says_which_file_to_put_where(tmp_path):
    with socket.socket() as closed, pytest.raises(InputError) as error:
        closed.bind(("127.0.0.1", 0))  # held, but not listening
        download.main(f"http://127.0.0.1:{closed.getsockname()[1]}/x", tmp_path / "subject_3.mat")
    assert f"put it at {tmp_path / 'subject_3.mat'}" in str(error.value)


def test_a_recorded_checksum_is_enforced(tmp_path, server):
    server.replies = [WHOLE]
    (tmp_path / "subject_1.mat.sha256").write_text("0" * 64)
    with pytest.raises(InputError, match="checksum"):
        download.main(server.url, tmp_path / "subject_1.mat")
    assert not (tmp_path / "subject_1.mat").exists()


def test_a_file_that_is_there_is_left_alone(tmp_path, server):
    server.replies = [WHOLE]
    (mine := tmp_path / "subject_1.mat").write_text("mine")
    download.main(server.url, mine)
    assert mine.read_text() == "mine" and server.replies
    source = {
        "kind": "study",
        "path": str(tmp_path),
        "subjects": [1, 2],
        "url": "http://127.0.0.1/m/",
    }
    assert missing_downloads({"sources": [source]}) == {
        str(tmp_path / "subject_2.mat"): "http://127.0.0.1/m/subject_2.mat"
    }


@pytest.mark.slow
def test_the_workflow_fetches_a_missing_file(tmp_path, server):
    server.replies = [(404, b"", 0), WHOLE]
    project = Project.create(tmp_path)
    source = {"kind": "study", "subjects": [1], "url": server.url.rpartition("/")[0]}
    project.configure(data={"sources": [source]})
    assert "Could not download" in project.run("download_1", succeeds=False)
    project.run("download_1")
    assert (tmp_path / "data/wehbe/subject_1.mat").read_bytes() == BODY
