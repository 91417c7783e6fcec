"""The manual's plots."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import beta

from fvep_speller.core.arrays import Floats, Ints
from reproduction.results import Result


def accuracy_against_time(
    panels: Mapping[str, Mapping[str, Sequence[Result]]], windows_s: Sequence[float]
) -> Figure:
    """Each panel has several decoders, and each of those a result for every person."""
    plot = Figure((9, 3.8), layout="constrained")
    for axes, title in zip(plot.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for name, people in panels[title].items():
            curves = 100 * np.array([[x.best_at(s) for s in windows_s] for x in people])
            (mean,) = axes.plot(windows_s, curves.mean(axis=0), "o-", label=name)
            axes.plot(windows_s, curves.T, color=mean.get_color(), linewidth=0.6, alpha=0.35)
        axes.axhline(100 / people[0].keys, color="grey", linestyle=":", label="chance")
        axes.set(title=title, xlabel="Seconds of EEG", ylabel="Best key is right, %")
        axes.set(xlim=(0, None), ylim=(0, 102))
        axes.legend(loc="lower right")
    return plot


def error_rates(
    stated: Sequence[float], cases: Sequence[str], counts: Ints, unmeant: Mapping[str, Floats]
) -> Figure:
    """`counts` is (stated rates, cases, errors and out of how many); `unmeant` is by group."""
    plot = Figure((11, 3.8), layout="constrained")
    mixture, *panels = plot.subplots(1, 1 + len(cases), sharey=True)
    mixture.fill_between(stated, *np.outer((0.5, 2), stated), color="0.9", label="within twice")
    for i, (name, shares) in enumerate(unmeant.items()):
        mixture.plot(stated, np.where(shares, shares, np.nan), "-" if i else "o-", label=name)
    for axes, (errors, of) in zip(panels, counts.transpose(1, 2, 0), strict=True):
        lowest = np.nan_to_num(beta.ppf(0.025, errors, of - errors + 1))
        axes.vlines(stated, lowest, beta.ppf(0.975, errors + 1, of - errors), label="95% interval")
        axes.plot(stated, np.where(errors, errors / of, np.nan), "o", label="all")
    for axes, title in zip((mixture, *panels), ("Unmeant keys", *cases), strict=True):
        axes.plot(stated, stated, "--", color="grey", label="as stated")
        axes.set(xscale="log", yscale="log", ylim=(1e-4, 0.95), xlabel="error_rate", title=title)
        axes.legend(loc="lower right", fontsize=8)
    return plot
