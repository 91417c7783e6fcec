"""`download`, against a small hub and a folder of wheels on this machine."""

import hashlib
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from fvep_speller.adapters.models import recorded_eeg
from fvep_speller.adapters.models.store import FOLDER_VARIABLE, Download
from fvep_speller.ui.cli.main import main
from tests.support.downloads import fetched_eeg

WEIGHTS = "model.safetensors"


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        content = self.path.rpartition("/")[2].encode() * 1000
        begin = int(self.headers.get("Range", "bytes=0-")[6:-1])
        self.server.revisions.add(self.path.partition("/resolve/")[2].partition("/")[0])
        self.send_response(404 if "nobody" in self.path else 206 if begin else 200)
        self.send_header("X-Repo-Commit", 40 * "a")
        self.send_header("ETag", f'"{hashlib.sha256(content).hexdigest()}"')
        self.send_header("Content-Length", str(len(content) - begin))
        self.end_headers()
        return content[begin:]

    def do_GET(self):
        name = self.path.rpartition("/")[2]
        trouble = self.server.troubles.pop(0) if name == WEIGHTS and self.server.troubles else ""
        if trouble == "busy":
            self.send_error(503)
            return
        content = self.do_HEAD()[: 5000 if trouble == "cut" else None]
        self.server.fetched.append(name)
        self.server.sent += len(content) * (name == WEIGHTS)
        self.wfile.write(content[::-1] if name in self.server.garbles else content)

    def log_message(self, *_):
        """It would go to stderr."""


@pytest.fixture
def hub(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "models"))
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.fetched, server.garbles, server.troubles = [], set(), []
        server.sent, server.revisions = 0, set()
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def download(settings="language_model: some/model", *flags, start=("-m", "fvep_speller")):
            server.fetched.clear()
            (tmp_path / "c.yaml").write_text(settings)
            own = {
                "HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}",
                "HF_HOME": str(tmp_path),
                "PIP_NO_INDEX": "1",
            }
            command = [*start, "download", "--config", tmp_path / "c.yaml", *flags]
            environment = os.environ | own | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
            done = subprocess.run([sys.executable, *command], env=environment, capture_output=True)
            return done.returncode, done.stderr.decode()

        server.download = download
        yield server
        server.shutdown()


@pytest.mark.slow
def test_a_cut_or_corrupt_file_is_named_and_it_alone_is_fetched_again(hub):
    model = Download.of_model("some/model")
    assert "is not downloaded" in model.objection()
    hub.garbles = {WEIGHTS}
    status, said = hub.download()
    assert status == 1 and f"{WEIGHTS} of the language model some/model arrived corrupt" in said
    assert f"{WEIGHTS} was not fetched to its end" in model.objection()
    assert not Download.of_voice("en_US-ljspeech-medium").objection()

    hub.garbles = set()
    tokenizer, config = model.folder / "tokenizer.json", model.folder / "config.json"
    tokenizer.write_bytes(tokenizer.read_bytes()[:99])
    config.write_bytes(config.read_bytes().upper())
    status, said = hub.download()
    assert (
        status == 0 and "tokenizer.json is cut short" in said and "config.json is corrupt" in said
    )
    assert "Only `--recorded` needs it" in said
    assert (hub.fetched, model.objection()) == (["config.json", "tokenizer.json", WEIGHTS], "")


@pytest.mark.slow
def test_a_download_outlasts_a_busy_hub_goes_on_where_it_was_cut_and_needs_no_stderr(hub):
    hub.troubles, settings = ["cut", "busy", "cut"], "sound.voice: system"
    windowed = "import sys; sys.stdout = sys.stderr = None; import fvep_speller.__main__"
    status, _ = hub.download(settings, start=("-c", windowed))
    model = Download.of_model("HuggingFaceTB/SmolLM2-135M")
    assert (status, model.objection(), hub.sent) == (0, "", 1000 * len(WEIGHTS))
    assert hub.revisions == {model.revision, 40 * "a"} and len(model.revision) == 40
    assert hub.download(settings)[0] == 0 and hub.fetched == []
    assert hub.download(settings, "--force")[0] == 0 and hub.fetched == list(model.files)


def test_a_name_that_the_hub_lacks_is_named(hub):
    status, said = hub.download("language_model: nobody/model\nsound.voice: system")
    assert status == 1 and "status 404" in said and "name another" in said


@pytest.mark.slow
def test_the_recorded_eeg_is_kept_only_with_its_checksum_and_its_credit(
    tmp_path, monkeypatch, capsys
):
    real = (fetched_eeg() / "thielen2021" / recorded_eeg.WHEEL).read_bytes()
    (index := tmp_path / "index").mkdir()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(index))
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "models"))

    def said(status, *command):
        assert main(command or ["download", "--recorded"]) == status
        return capsys.readouterr().err

    assert "check the connection and pip's package index" in said(1)
    (index / recorded_eeg.WHEEL).write_bytes(real + b"more")
    assert "wrong checksum" in said(1)
    assert "not downloaded: run `fvep-speller download --recorded`" in said(
        1, "simulate", "--recorded"
    )
    (index / recorded_eeg.WHEEL).write_bytes(real)
    assert "Thielen" in said(0) and "Thielen" in (recorded_eeg.folder() / "CREDIT.txt").read_text()
    (recorded_eeg.folder() / recorded_eeg.WHEEL).write_bytes(real[:999])
    assert "corrupt" in said(1, "simulate", "--recorded")
    assert "Fetching" in said(0) and recorded_eeg.is_whole()
