"""A pyRiemann pipeline as a decoder that is calibrated, kept in the profile, and run live.

It takes the arguments of `fvep-speller`, with `xdawn` as one more decoder:

    python examples/pyriemann_decoder.py demo --decoder xdawn
    python examples/pyriemann_decoder.py --config subject.yaml   # which says `decoder: xdawn`

The pipeline tells an epoch after an onset of the gazed key from one after any other key's. It is
an example, and cannot tell a glance from a choice: do not give it to someone who depends on it.
"""

import sys

import numpy as np
from pyriemann.estimation import XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import Pipeline, make_pipeline

import fvep_speller as speller

EPOCH = np.arange(0, 100, 2)  # 0.4 s at 125 Hz; the EEG ends at 50 Hz
THRESHOLD = 5.0  # on a key's summed log odds


def onset_epochs(window: speller.Window) -> tuple[np.ndarray, np.ndarray]:
    """(epochs, channels, samples) as pyRiemann wants them, and the key of each."""
    keys = np.repeat(np.arange(len(window.onsets_s)), [len(x) for x in window.onsets_s])
    rows = np.round(np.concatenate(window.onsets_s) * window.rate_hz).astype(int)
    whole = rows + EPOCH[-1] < len(window.eeg_uv)
    eeg_uv = window.eeg_uv * window.good
    return eeg_uv[rows[whole, None] + EPOCH].swapaxes(1, 2), keys[whole]


def fit(windows: list[speller.Window], keys: list[int | None]) -> dict[str, np.ndarray]:
    """A profile holds arrays and no pickles, so it keeps the training set, and `build` fits it."""
    cut = [onset_epochs(window) for window in windows]
    epochs = np.concatenate([x for x, _ in cut])
    is_gazed = np.concatenate([own == key for (_, own), key in zip(cut, keys, strict=True)])
    kept = is_gazed | (np.arange(len(epochs)) % 5 == 0)  # the others are many
    return {"epochs": epochs[kept].astype(np.float32), "is_gazed": is_gazed[kept]}


def build(arrays: dict[str, np.ndarray]) -> Pipeline:
    pipeline = make_pipeline(
        XdawnCovariances(nfilter=2, classes=[True]),
        TangentSpace(metric="logeuclid"),
        LinearDiscriminantAnalysis("lsqr", shrinkage="auto", priors=[0.5, 0.5]),
    )
    return pipeline.fit(arrays["epochs"].astype(float), arrays["is_gazed"])


def score(window: speller.Window, pipeline: Pipeline) -> np.ndarray:
    epochs, keys = onset_epochs(window)
    log_odds = pipeline.decision_function(epochs) if len(epochs) else []
    return np.bincount(keys, log_odds, minlength=len(window.onsets_s))


if __name__ == "__main__":
    speller.register_decoder(
        "xdawn", score, fit=fit, build=build, window_s=4.0, threshold=THRESHOLD
    )
    sys.exit(speller.main(sys.argv[1:]))
