"""`trca` beside meegkit's ensemble TRCA, on real keyboards coded by frequency and phase.

The recordings are four people of Nakanishi, Wang, Wang and Jung 2015 (doi
10.1371/journal.pone.0140703), and one of NeuroTech UCSD's Oz-Speller. Neither copy states a
licence, so they are for testing alone.

Nakanishi's people have 12 keys and trials of 4 s, of which 36 calibrate and 24 test. Oz-Speller has
32 keys on 8 frequencies and trials of 1.2 s, of which 128 calibrate and 64 test. The form and the
constants of `trca` were chosen on these five people, test trials included.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from meegkit.trca import TRCA
from scipy import signal

import fvep_speller as speller
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.scoring import Score, Trial
from reproduction import data, sessions
from reproduction.results import TYPING, Result, Rows, ours, percent, typing

WINDOWS_S = (0.4, 0.55, 0.7, 0.85, 1.0, 1.15, 1.5, 2.0)  # from the start of the flicker
LATENCY_S = 0.135  # the peer skips this much of each window
BANDS_HZ = [[(low, 60), (low - 3, 70)] for low in (7, 15, 23)]  # its pass and stop bands


def phases() -> Rows:
    """Nakanishi et al. 2015, and Oz-Speller. The peer is given its best window for each person."""
    people = {file.stem: _compared(file) for file in data.files("labs", "*-phases.npz")}
    yield ["Person", "Decoder", "Best key", *TYPING]
    for name, found in people.items():
        for i, (decoder, result) in enumerate(found.items()):
            yield [name.removesuffix("-phases") * (i == 0), decoder, *_cells([result])]
    for i, decoder in enumerate(next(iter(people.values()))):
        yield ["Mean" * (i == 0), decoder, *_cells([found[decoder] for found in people.values()])]


def _cells(results: list[Result]) -> list[str]:
    """Each result has one window, which is its data set's."""
    best = [x.best_at(float(next(iter(x.trials[0].by_window)))) for x in results]
    return [percent(float(np.mean(best))), *typing(results)]


def _compared(file: Path) -> dict[str, Result]:
    """The file is a converted session, with the keys' `frequencies` and `phases` and `window_s`."""
    session = sessions.converted(file.stem)
    sines = [x for x in session.whole.markers if not x.text.startswith(("onset/", "offset/"))]
    session, keys = replace(session, whole=replace(session.whole, markers=sines)), session.keys
    with np.load(file) as saved:
        window_s = float(saved["window_s"])
        settings = {
            x: dict(zip(keys, saved[x].tolist(), strict=True)) for x in ("frequencies", "phases")
        }
    settings |= {"paradigm": "ssvep", "layout": [keys[i : i + 8] for i in range(0, len(keys), 8)]}
    decoder = {"name": "trca", "shortest_s": sessions.CUED_SHORTEST_S}
    usual = speller.load_config(**settings, decoder=decoder)
    profile = calibrate([session.training], usual.condition, compare=False)
    return {
        "`trca`": ours(session.test, usual, profile, [window_s]),
        "Ensemble TRCA": _ensemble_trca(session, window_s),
    }


def _ensemble_trca(session: sessions.Session, window_s: float) -> Result:
    """It filters both ways, and types at the window that gives the test the most bits a minute."""
    whole, taught, rate_hz = session.whole, session.training_trials, session.whole.stream.rate_hz
    notches = [signal.tf2sos(*signal.iirnotch(hz, 15, rate_hz)) for hz in (50, 60)]
    band = signal.butter(4, (6, 48), "bandpass", fs=rate_hz, output="sos")
    clean = signal.sosfiltfilt(np.vstack([band, *notches]), whole.samples, axis=0)
    firsts = np.searchsorted(whole.stamps_s, [x.begin_s + LATENCY_S for x in whole.spans])
    gazed, chosen = np.array([session.keys.index(x.cue) for x in whole.spans]), {}
    for seconds in (s for s in WINDOWS_S if s <= min(x.end_s - x.begin_s for x in whole.spans)):
        count = round((seconds - LATENCY_S) * rate_hz)
        eeg = np.stack([clean[first : first + count] for first in firsts], axis=-1)
        model = TRCA(rate_hz, BANDS_HZ, ensemble=True).fit(eeg[..., :taught], gazed[:taught])
        chosen[seconds] = [session.keys[int(key)] for key in model.predict(eeg[..., taught:])]
    tests = [
        [
            Trial(span.cue, key, seconds, {str(window_s): best})
            for span, key, best in zip(whole.spans[taught:], keys, chosen[window_s], strict=True)
        ]
        for seconds, keys in chosen.items()
    ]
    count = len(session.keys)
    return Result(count, max(tests, key=lambda x: Score.of(count, x).itr_bits_per_min))
