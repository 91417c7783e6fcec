"""Shared fixtures. Every test's LSL stays on this machine."""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
# What the user has downloaded must not change a test. Those that want a model ask for `models`.
os.environ["FVEP_SPELLER_MODELS"] = os.path.join(os.devnull, "none")  # noqa: PTH118

# No test speaks to the desktop of whoever runs it.
for variable in ("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"):
    os.environ[variable] = f"unix:path={os.devnull}"
# Nor does one change their volume. Those that want a sound server ask for `pulse`.
os.environ["PULSE_SERVER"] = f"unix:{os.devnull}"

import pytest
from hypothesis import settings

from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.adapters.models.store import FOLDER_VARIABLE, Download
from tests.support import downloads
from tests.support.harness import SessionHarness
from tests.support.pulse import PulseServer
from tests.support.screen import VirtualScreen
from tests.support.web import WebServer

set_scope("machine")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if {"models", "real_eeg"} & set(item.fixturenames):  # their first use downloads
            item.add_marker("slow")
        if "screen" in item.fixturenames or item.path.parent.name == "acquisition":
            item.add_marker("live")


@pytest.fixture
def screen(tmp_path_factory, monkeypatch):
    """A virtual screen of the test's own. A window left open on it fails the test."""
    with VirtualScreen(tmp_path_factory.mktemp("screen")) as virtual:
        monkeypatch.setenv("DISPLAY", virtual.name)
        yield virtual
        virtual.expect_no_windows()


@pytest.fixture
def pulse(monkeypatch):
    """A PulseAudio server of the test's own, with one loudspeaker whose samples are kept."""
    with PulseServer() as server:
        monkeypatch.setenv("PULSE_SERVER", server.address)
        yield server


@pytest.fixture
def web():
    """A web server on loopback, which notes each request."""
    with WebServer() as server:
        yield server


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home folder with a desktop."""
    (folder := tmp_path / "home" / "Desktop").mkdir(parents=True)
    monkeypatch.setenv("HOME", str(folder.parent))
    for name in [name for name in os.environ if name.startswith("XDG_")]:
        monkeypatch.delenv(name)
    return folder.parent


@pytest.fixture
def models(monkeypatch):
    """The real language model and the real voice, as `fvep-speller download` leaves them."""
    monkeypatch.setenv(FOLDER_VARIABLE, str(downloads.fetched()))


@pytest.fixture(scope="module")
def real_eeg():
    """The recordings of Thielen et al. 2021, as `fvep-speller download --recorded` leaves them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER_VARIABLE, str(downloads.fetched_eeg()))
        yield


@pytest.fixture
def piper_voice(models):
    voice = Download.of_voice(downloads.VOICE)
    return voice.folder / voice.files[0]


@pytest.fixture
def harness(tmp_path):
    """Makes a simulated session. A fault that it outlived fails the test, unless it is expected."""
    made = []

    def make(*arguments, expects_faults=False, **settings):
        made.append((SessionHarness(tmp_path, *arguments, **settings), expects_faults))
        return made[-1][0]

    yield make
    for session, expects_faults in made:
        session.close()
        assert expects_faults or session.faults == []
