"""`CVEPClassifier` beside pyntbci's rCCA, on Thielen and colleagues' people 1 to 3."""

import time
from collections.abc import Iterator
from itertools import islice

import numpy as np
from pyntbci.classifiers import rCCA
from scipy import signal
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from benchmarks.figure import Figure
from fvep_speller.adapters.models import recorded_eeg
from fvep_speller.estimators import CVEPClassifier

RATE_HZ, PEOPLE = 240, (1, 2, 3)
FOLDS_RUN = {1.05: 5, 4.2: 1}  # of five, by the seconds of a trial


def beside_rcca() -> Iterator[Figure]:
    """Each fits 80 trials and predicts 20, in processor time. rCCA's includes its band-pass."""
    if not recorded_eeg.is_whole():
        recorded_eeg.fetch()
    band = signal.butter(4, (6, 50), "bandpass", fs=RATE_HZ, output="sos")
    for trial_s, folds in FOLDS_RUN.items():
        found = {"rCCA": [], "CVEPClassifier": []}
        for person in PEOPLE:
            trials = recorded_eeg.load_trials(person)
            keys = trials.gazed
            eeg = trials.eeg_uv[:, : round(trial_s * RATE_HZ)].transpose(0, 2, 1).astype(float)
            codes = np.repeat(trials.codes, recorded_eeg.SAMPLES_A_BIT, axis=1).astype(int)
            peer = make_pipeline(
                FunctionTransformer(lambda x: signal.sosfiltfilt(band, x)),
                rCCA(codes, RATE_HZ, "refe", onset_event=True, encoding_length=0.3),
            )
            for taught, tested in islice(KFold(5).split(keys), folds):
                for name, model in zip(found, (peer, CVEPClassifier(codes, RATE_HZ)), strict=True):
                    began_s = time.process_time()
                    given = model.fit(eeg[taught], keys[taught]).predict(eeg[tested])
                    spent_s = time.process_time() - began_s
                    found[name].append((spent_s, np.mean(given == keys[tested])))
        means = {name: np.mean(rows, axis=0) for name, rows in found.items()}
        for name, (seconds, right) in means.items():
            yield Figure(f"{name}, trials of {trial_s} s, right, %", 100 * right)
            yield Figure(f"{name}, trials of {trial_s} s, fit and predict, s", seconds)
        ratio = means["CVEPClassifier"][0] / means["rCCA"][0]
        yield Figure(f"CVEPClassifier, trials of {trial_s} s, times rCCA's time", ratio, at_most=3)
