"""The manual's plots."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import beta

from fvep_speller.core.arrays import Ints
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


def error_rates(stated: Sequence[float], cases: Sequence[str], counts: Ints) -> Figure:
    """`counts` is (stated rates, cases, errors and out of how many)."""
    plot = Figure((9, 3.8), layout="constrained")
    for axes, case, (errors, of) in zip(
        plot.subplots(1, len(cases)), cases, counts.transpose(1, 2, 0), strict=True
    ):
        lowest = np.nan_to_num(beta.ppf(0.025, errors, of - errors + 1))
        axes.vlines(stated, lowest, beta.ppf(0.975, errors + 1, of - errors), label="95% interval")
        axes.plot(stated, np.where(errors, errors / of, np.nan), "o", label="observed")
        axes.plot(stated, stated, "--", color="grey", label="as stated")
        for rate, count, total in zip(stated, errors, of, strict=True):
            axes.text(rate, 0.6, f"{count}/{total}", ha="center", fontsize=8)
        axes.set(xscale="log", yscale="log", xlim=(6e-4, 0.17), ylim=(1e-4, 0.95))
        axes.set(xlabel="error_rate", title=case)
    axes.legend(loc="lower right")
    return plot
