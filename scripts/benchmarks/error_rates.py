"""Whether `sequential`'s `error_rate` means what it says on real EEG, with the manual's plot."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure as Plot
from scipy.stats import beta

import fvep_speller as speller
from benchmarks.codes import Session, sessions
from benchmarks.figure import Figure
from benchmarks.real import DATA
from fvep_speller.analysis.evaluate import evaluate
from fvep_speller.arrays import Ints
from fvep_speller.engine.scoring import selections_in

STATED = (0.1, 0.03, 0.01, 0.003, 0.001)
CASES = ("Wrong keys, of all typed", "False keys, of looks at flicker that is no key")
PICTURE = Path("docs/error-rate.png")


def error_rates() -> Iterator[Figure]:
    """Every selection counts, and not just the first of a trial."""
    if not DATA.is_dir():
        print(f"skip  error-rates: set FVEP_DATA to the real recordings; there is no {DATA}")
        return
    counts = sum(map(_counts, sessions()), np.zeros((len(STATED), 2, 2), int))
    for stated, ((wrong, typed), (false, looks)) in zip(STATED, counts, strict=True):
        yield Figure(f"error_rate {stated}, wrong of {typed}", wrong, at_most=stated * typed)
        yield Figure(f"error_rate {stated}, false keys in {looks} looks", false)
    draw(counts).savefig(PICTURE, dpi=100)


def _counts(session: Session) -> Ints:
    """By stated rate and case: errors, and out of how many."""
    layout = [session.keys[i : i + 8] for i in range(0, len(session.keys), 8)]
    configs = [
        speller.load_config(
            paradigm="cvep",
            layout=layout,
            decoder={"name": "sequential", "shortest_s": 0.4, "error_rate": stated},
        )
        for stated in STATED
    ]
    profile, rows = speller.calibrate(session.cued, configs[0]), []
    for config in configs:
        selections = evaluate(session.test, config, profile).selections
        wrong = [x.key != s.cue for s in session.test.spans for x in selections_in(s, selections)]
        idle = evaluate(session.on_no_key, config, profile)
        rows.append([[sum(wrong), len(wrong)], [idle.false_selections, len(session.test.spans)]])
    print(f"      {session.test.name}: {np.array(rows, int).reshape(-1, 4).tolist()}", flush=True)
    return np.array(rows, int)


def draw(counts: Ints) -> Plot:
    plot = Plot((9, 4), layout="constrained")
    for axes, case, (errors, of) in zip(
        plot.subplots(1, 2), CASES, counts.transpose(1, 2, 0), strict=True
    ):
        lowest = np.nan_to_num(beta.ppf(0.025, errors, of - errors + 1))
        axes.vlines(STATED, lowest, beta.ppf(0.975, errors + 1, of - errors), label="95% interval")
        axes.plot(STATED, np.where(errors, errors / of, np.nan), "o", label="observed")
        axes.plot(STATED, STATED, "--", color="grey", label="as stated")
        for stated, count, total in zip(STATED, errors, of, strict=True):
            axes.text(stated, 0.5, f"{count}/{total}", ha="center", fontsize=8)
        axes.set(xscale="log", yscale="log", xlim=(6e-4, 0.17), ylim=(1e-4, 0.8))
        axes.set(xlabel="error_rate", title=case)
    axes.legend(loc="lower right")
    return plot
