"""The studies of Lee 2006 and 2008 on five virtual people, who were not tuned to match them.

The virtual response is too weak to become one of the components that Lee 2006's ICA keeps, so that
ICA does harm here. The response also hardly varies, which may flatter Sutter's method. The critical
value for the correlation of two sequences takes frames to be independent, which they are not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.steps import profile_for
from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.decoding.averaging import ica, lee2006
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.scoring import itr_bits_per_min
from fvep_speller.offline.analysis import flash_study
from fvep_speller.offline.analysis.cleaned import clean
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.person import TABLE_2, Traits
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.paradigms.base import CueStep
from fvep_speller.paradigms.fvep import RandomFlicker
from reproduction import published
from reproduction.results import Rows

COUNTS = flash_study.EPOCH_COUNTS
CYCLE_S = 28 / 60
LONGEST_S = 20


def itr() -> Rows:
    """Lee 2008, Table 3: bits/min from the table's own accuracy and seconds a command."""
    yield ["Subject", "published", "ours", "difference"]
    for name, (right, total, seconds, printed) in published.TABLE_3.items():
        ours = itr_bits_per_min(12, right / total, seconds)
        yield [name, printed, ours, round(ours - printed, 2)]


def independence() -> Rows:
    """Lee 2008: correlation of two keys' sequences; the paper tests its mean."""
    yield [
        "Frames",
        "critical r (p < .01)",
        "mean r",
        "mean |r|",
        "largest |r|",
        "pairs above critical, %",
    ]
    code = RandomFlicker(25, 60, np.random.default_rng(0))
    frames = np.array([code.next_frame(0) for _ in range(100_000)])
    for length in (1000, *range(10_000, 100_001, 10_000)):
        r = np.corrcoef(frames[:length].T)[np.triu_indices(25, 1)]
        t = stats.t.ppf(0.99, length - 2)
        critical = t / np.sqrt(length - 2 + t**2)
        yield [
            str(length),
            *np.round([critical, r.mean(), abs(r).mean(), abs(r).max()], 4),
            round(100 * np.mean(r > critical)),
        ]


def copy_task() -> Rows:
    """Lee 2008, Table 3: typing 0287513694E with lee2008 on Oz (simulated)."""
    yield [
        "Subject",
        "published s",
        "ours",
        "published selections",
        "ours",
        "published bits/min",
        "ours",
    ]
    config = config_from({"decoder": "lee2008"}, "study")
    for i, (name, (_, total, seconds, printed)) in enumerate(published.TABLE_3.items()):
        traits = Traits(name, channels=1, seed=i)
        run = ScriptedSession(config, profile_for(config, traits), traits)
        ours_s, count = 0.0, 0
        for key in "0287513694E":  # as in the paper, an error is passed over, not erased
            run.selected.clear()
            while key not in run.selected:
                ours_s, count = ours_s + run.attempt(key), count + 1
        yield [
            name,
            seconds,
            round(ours_s / count, 2),
            total,
            count,
            printed,
            round(itr_bits_per_min(12, 11 / count, ours_s / count), 1),
        ]


def onset_and_offset() -> Rows:
    """Lee 2008, Figure 7: percent right among 25 keys at Oz, against epochs (simulated)."""
    yield ["Epochs", *COUNTS]
    config = config_from({"layout": "grid"}, "study")
    hits = [_hits(*person, config, None) for person in _people(config, 40, channels=1)]
    for feature, printed in published.BY_FEATURE.items():
        yield [f"{feature}, published", *printed]
        yield [f"{feature}, ours", *_percent(hits, feature)]


def with_and_without_ica() -> Rows:
    """Lee 2006, Figure 9: percent right among 12 keys, onset only, 38 channels (simulated)."""
    yield ["Epochs", *COUNTS]
    config = config_from({}, "study")
    people = list(_people(config, 38, channels=38))
    yield ["without ICA, published", *published.WITHOUT_ICA]
    yield ["without ICA, ours", *_percent([_hits(*p, config, None) for p in people], "onset")]
    yield ["with ICA, published", *published.WITH_ICA]
    for name in ("lee2006", "ica"):
        yield [
            f"with ICA as in {name}",
            *_percent([_hits(*p, config, name) for p in people], "onset"),
        ]


def noise() -> Rows:
    """Lee 2006, Figure 12: seconds to 90% right, in added white noise (simulated)."""
    config, counts = config_from({"decoder": "sutter"}, "study"), range(1, 41)
    people = list(_people(config, LONGEST_S + 1, channels=1, noise_uv=0.5))
    windows_s = {str(s): float(s) for s in (0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 13, 16, 20)}
    averaging_s, sutter_s = [], []
    for snr_db in published.SNR_DB:
        noisy = [(_with_noise(*person, config, snr_db), person[1]) for person in people]
        right = _percent([_hits(*p, config, None, counts) for p in noisy], "onset", counts)
        averaging_s.append(_first([round(n * CYCLE_S, 2) for n in counts], right))
        trials = [t for r, p in noisy for t in evaluate(r, config, p, windows_s).trials]
        right = [100 * np.mean([t.by_window[s] == t.cue for t in trials]) for s in windows_s]
        sutter_s.append(_first(list(windows_s.values()), right))
    yield ["SNR, dB", *published.SNR_DB]
    yield ["averaging, published", *published.AVERAGING_S]
    yield ["averaging, ours", *averaging_s]
    yield ["Sutter, published", *published.SUTTER_S]
    yield ["Sutter, ours", *sutter_s]


def _people(config: Config, seconds: float, **traits: Any) -> Iterator[tuple[Recording, Profile]]:
    steps = [CueStep(key, 1.0, seconds) for key in config.targets]
    for i, name in enumerate(TABLE_2):
        person = Traits(name, seed=i, **traits)
        yield record(config, person, steps), profile_for(config, person)


def _hits(
    recording: Recording,
    profile: Profile,
    config: Config,
    rule: str | None,
    counts: Sequence[int] = COUNTS,
) -> dict[str, dict[int, list[bool]]]:
    data, model = clean(recording, config, profile), profile.models["PeakModel"]
    unmix = {"ica": ica.unmixer(), "lee2006": lee2006.unmixer(data.ch_names)}.get(rule)
    return flash_study.accuracy_by_epochs(
        data, model, flash_study.span_traces(data, model, unmix), counts
    )


def _percent(hits: list[Any], feature: str, counts: Sequence[int] = COUNTS) -> list[float]:
    pooled = ([hit for person in hits for hit in person[feature][n]] for n in counts)
    return [round(100 * float(np.mean(found)), 1) if found else np.nan for found in pooled]


def _with_noise(recording: Recording, profile: Profile, config: Config, snr_db: float) -> Recording:
    size_uv = clean(recording, config, profile).rms_uv()[0] * 10 ** (-snr_db / 20)
    added = np.random.default_rng(-snr_db).normal(0, size_uv, recording.samples.shape)
    return replace(recording, samples=recording.samples + added)


def _first(seconds: list[float], percent: list[float]) -> float | str:
    return next((s for s, p in zip(seconds, percent, strict=True) if p >= 90), f">{LONGEST_S}")
