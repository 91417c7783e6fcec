import time
import uuid
from contextlib import closing

import numpy as np
import pytest

from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.runtime.live.device_check import STEADY_S, Probe
from tests.support.outlets import Outlet
from tests.support.people import configured

pytestmark = pytest.mark.live


def step_until(probe, condition):
    deadline_s = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline_s, probe.trouble
        probe.step()
        time.sleep(0.02)


def test_a_cap_that_is_on_is_steady_at_once_and_one_that_is_being_fitted_only_later():
    name, size_uv, rng = uuid.uuid4().hex, 10, np.random.default_rng(0)
    config = configured(eeg={"stream": name})
    with Outlet(name, read=lambda: rng.normal(0, size_uv)), closing(Bridge(config)) as bridge:
        probe = Probe(config, bridge)
        assert not probe.is_steady
        step_until(probe, lambda: not probe.trouble)
        assert probe.is_steady
        size_uv = 0
        step_until(probe, lambda: probe.trouble)
        size_uv, mended_s = 10, time.monotonic()
        step_until(probe, lambda: not probe.trouble)
        assert not probe.is_steady
        step_until(probe, lambda: probe.is_steady)
        assert time.monotonic() - mended_s > STEADY_S
