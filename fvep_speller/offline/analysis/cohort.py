"""The scores of a cohort: each person's trials are pooled, and then each person counts once.

`evaluate`, the report and a study's tables all take their figures from here.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from fvep_speller.offline.analysis.evaluate import Evaluation

MEASURES = ("accuracy", "seconds_per_selection", "itr_bits_per_min", "false_per_min")


class Estimate(NamedTuple):
    """A mean over people, with its 95% interval by Student's t. One person gives no interval."""

    mean: float
    low: float | None
    high: float | None
    people: int

    @classmethod
    def of(cls, values: Iterable[float | None]) -> "Estimate | None":
        known = [x for x in values if x is not None]
        if len(known) < 2:
            return cls(known[0], None, None, 1) if known else None
        mean, half = float(np.mean(known)), stats.t.ppf(0.975, len(known) - 1) * stats.sem(known)
        return cls(mean, float(mean - half), float(mean + half), len(known))

    def within(self, least: float, most: float) -> "Estimate":
        """Return it with its interval cut to what is possible."""
        if self.low is None or self.high is None:
            return self
        return self._replace(low=max(self.low, least), high=min(self.high, most))


def pooled(results: Sequence[Evaluation]) -> Evaluation:
    """Return one result with the trials and the rest of all."""
    total = Evaluation(results[0].keys, subject=results[0].subject, decoder=results[0].decoder)
    for result in results:
        total.add(result)
    return total


def by_person(results: Iterable[Evaluation]) -> dict[tuple[str, str], list[Evaluation]]:
    """Group results by subject and condition. Outside a study, the condition is the flicker."""
    groups = defaultdict(list)
    for result in results:
        made = result.circumstances
        groups[result.subject, made.condition or made.flicker or ""].append(result)
    return dict(groups)


def measures_of(result: Evaluation) -> dict[str, float | None]:
    """Return each of MEASURES, or None where there was no trial or no rest."""
    summary, minutes = result.summary(), result.rest_minutes
    summary["false_per_min"] = result.false_selections / minutes if minutes else None
    return {name: summary[name] for name in MEASURES}


def cohort_means(results: Sequence[Evaluation]) -> dict[str, float | None]:
    """Return the mean of each of MEASURES over people and conditions."""
    scores = [measures_of(pooled(group)) for group in by_person(results).values()]
    means = {name: Estimate.of(x[name] for x in scores) for name in MEASURES}
    return {name: x.mean if x else None for name, x in means.items()}
