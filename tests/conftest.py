"""Shared fixtures. Every test's LSL stays on this machine."""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import pytest
from hypothesis import settings

from fvep_speller.acquisition.network import set_scope
from tests.support.screen import VirtualScreen
from tests.support.ward import Ward

set_scope("machine")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    for item in items:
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
def ward(tmp_path):
    """Makes a simulated session. A fault that it outlived fails the test, unless it is expected."""
    made = []

    def make(*arguments, expects_faults=False, **settings):
        made.append((Ward(tmp_path, *arguments, **settings), expects_faults))
        return made[-1][0]

    yield make
    for session, expects_faults in made:
        session.close()
        assert expects_faults or session.faults == []
