import numpy as np
import pytest
from scipy import signal

from fvep_speller.config.layout import build_layout
from fvep_speller.core.markers import Marker, tag
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import waveform
from fvep_speller.offline.simulation.sources import SITES, Background
from tests.support.people import configured


def test_responses_pass_through_the_published_peaks():
    assert waveform("III", True)([0.0741, 0.1213]) == pytest.approx([-3.24, 7.19])
    assert waveform("III", False)([0.0818, 0.1187]) == pytest.approx([-1.47, 3.74])


def test_the_background_has_its_size_a_slope_alpha_hum_and_blinks():
    eeg = Background(SITES, 250, 4.0, seed=0)(np.arange(30000) / 250)
    hz, power = signal.welch(eeg[:, 0], 250, nperseg=250)
    assert eeg.shape[1] == 64
    assert np.sqrt(power[(hz >= 1) & (hz < 48)].sum()) == pytest.approx(4, rel=0.25)
    assert power[3] > 4 * power[30] and power[10] > 2 * power[6] and power[50] > 10 * power[45]
    assert eeg[:, SITES.index("Fp1")].max() > 80


def test_the_gaze_types_mends_a_mistake_and_then_follows_the_pointer():
    layout = build_layout("keypad")
    gaze, looked = Gaze(configured(), "12"), []
    events = [("gaze", "9"), ("select", "1"), ("select", "7"), ("select", "B"), ("select", "2")]
    for time_s, event in enumerate(events):
        gaze.see(Marker(time_s, tag(*event)))
        looked.append(max(layout.home.names, key=lambda key: gaze.visibility(time_s + 0.5, key)))
    assert looked == ["1", "2", "B", "2", "9"]
    assert 0 < gaze.visibility(9, "1") < gaze.visibility(9, "5") < 0.2
