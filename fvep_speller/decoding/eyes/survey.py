"""Decides, round by round, which large targets to try next, and which to keep.

A *round* cues each target of one placement a few times. The first two are probes, a column and a
row across the screen, and a gaze that goes far is also tried on small patches. Then the grid
that promises the most bits a second is tried, until one does about as well as any other promises
to. Targets that its own trials do not bear out are dropped.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from scipy.special import expit

from fvep_speller.core.arrays import Floats
from fvep_speller.core.placement import Box, EyeFit, Placement
from fvep_speller.decoding.eyes import grids
from fvep_speller.decoding.eyes.reach import ReachPosterior
from fvep_speller.decoding.eyes.responses import Look, slowness_of

# The time of a look: the log likelihood ratio that it must gain, the most that is counted, and for
# sound eyes its dwell, the rest before it, and the reading of each earlier target.
LOG_RATIO, LONGEST_S, DWELL_S, REST_S, READING_S = 6.0, 60.0, 1.2, 0.4, 0.55
# Where looks land, in SDs of the gaze's scatter. A cued gaze returns to its aim again and again,
# but one that types stays where it has landed.
MISSES = ((0, 0), (1, 1), (1, -1), (-1, 1), (-1, -1))
GENTLE_SHARE = 0.85  # of the edges that gentle flicker has
BY_AREA = 1.1  # patches beyond WCAG's area must be this many times faster to be chosen
GOOD_ENOUGH = 0.88  # of the best promise, for a grid that has been tried
OVERSHOOT_DEG = 1.5  # a patch that lies this far beyond the reach may still be under the gaze
WIDE_SHARE = 0.6  # of the screen's width and height, from which a reach may do for small keys
MODEL_SD = 0.3  # of a size that the model predicts, as against the measured one
# A target is kept if its response has this size, and leads every other target's by this much.
LEAST_SIZE, LEAST_LEAD = 0.4, 0.25
NOT_APART = "The eyes tell no two targets apart"
SLIPS = 0.02  # the probability that a look is at a wrong target, though that is told well apart
LEAD_SCALE = 0.13  # a lead that is smaller by this makes a confusion e times likelier


@cache
def usual_fit(screen: Box) -> EyeFit:
    """Return the targets of someone whose eyes have not been fitted."""
    placement = grids.usual_grid(screen)
    sizes = np.eye(len(placement.patches))
    return EyeFit(placement, screen, (0.7, 0.7), 1.0, 1.5, _table(sizes), _confusions(sizes))


class Survey:
    """What the looks so far say. `slowness` is the person's as it was last known."""

    def __init__(
        self, looks: Sequence[Look], screen: Box, may_be_gentle: bool, slowness: float = 1.0
    ) -> None:
        self._looks, self._screen, self._may_be_gentle = looks, screen, may_be_gentle
        self._posterior = ReachPosterior(looks)
        self.shown = list(dict.fromkeys(look.placement for look in looks))
        predicted = {x: self._posterior.sizes(x).mean(axis=0) for x in self.shown}
        self.expected = [predicted[look.placement][look.target] for look in looks]
        self._slowness = slowness_of(looks, self.expected, slowness)
        shares = [GENTLE_SHARE if look.placement.gentle else 1 for look in looks]
        self._energy_per_s = float(np.mean(np.divide([x.energy_per_s for x in looks], shares)))

    def probe(self, is_row: bool) -> Placement:
        """Return the row or the column that runs through the reach, as far as that is known."""
        left, right, bottom, top = self._posterior.reach(self._screen).sides
        low, high = (bottom, top) if is_row else (left, right)
        margin = min((high - low) / 2, 2.0)
        at = round(min(max(0.0, low + margin), high - margin))
        return grids.probe(is_row, at, self._screen, self._may_be_gentle)

    @property
    def steadiness_probe(self) -> Placement | None:
        """Small patches, if they are yet to be shown to a gaze that may go far enough for letters.

        Large patches respond much alike to a steady gaze and to one that beats.
        """
        reach, probe = self._posterior.reach(self._screen), grids.close_probe(self._screen)
        is_wide = (np.array(reach[2:]) >= WIDE_SHARE * np.array(self._screen[2:])).all()
        return probe if is_wide and probe not in self.shown else None

    @cached_property
    def best_tried(self) -> Placement | None:
        """The best of the grids that have been shown."""
        return max((x for x in self.shown if not is_probe(x)), key=self._rate, default=None)

    @cached_property
    def to_try(self) -> Placement:
        """The best grid that has been shown if it is good enough, or else the most promising."""
        sure, likely = (self._posterior.reach(self._screen, x) for x in (0.8, 0.5))
        wider = likely._replace(
            width=likely.width + 2 * OVERSHOOT_DEG, height=likely.height + 2 * OVERSHOOT_DEG
        )
        reaches = dict.fromkeys([sure, likely, wider])
        found = (x for r in reaches for x in grids.grids(r, self._screen, self._may_be_gentle))
        best, tried = max(dict.fromkeys(found), key=self._rate), self.best_tried
        return tried if tried and self._rate(tried) >= GOOD_ENOUGH * self._rate(best) else best

    def own_size(self, placement: Placement) -> float:
        """Return the mean response to a target of `placement` while the gaze is aimed at it."""
        return max(float(np.diag(self._measured(placement)).mean()), 1e-3)

    def fit(self, placement: Placement) -> EyeFit:
        """Return the fit of a placement that has been shown, less the targets that fail."""
        measured, kept = self._measured(placement), list(range(len(placement.patches)))
        while True:
            sizes = measured[np.ix_(kept, kept)]
            own = max(float(np.diag(sizes).mean()), 1e-3)
            worth = _worth(sizes / own)
            if len(kept) == 2 or worth.min() >= 1:
                break
            del kept[int(np.argmin(worth))]
        return EyeFit(
            placement.only(kept),
            self._posterior.reach(self._screen),
            self._posterior.scatter_deg,
            round(self._slowness, 2),
            round(float(np.median(self._evidence_s(sizes, placement))), 2),
            _table(sizes / own),
            _confusions(sizes / own),
        )

    def _measured(self, placement: Placement) -> Floats:
        """Return (cued targets, targets): the measured sizes, drawn toward the predicted ones."""
        predicted = self._posterior.sizes(placement).mean(axis=0)
        weights = np.full(predicted.shape, (MODEL_SD * predicted.max()) ** -2.0)
        sums = weights * predicted
        for look in self._looks:
            if look.placement == placement:
                sums[look.target] += look.sizes / look.variances
                weights[look.target] += 1 / look.variances
        return np.asarray(sums / weights).clip(0)

    def _evidence_s(self, sizes: Floats, placement: Placement) -> Floats:
        """Return (..., targets): how long the EEG would take to show a look at each target."""
        energy_per_s = self._energy_per_s * (GENTLE_SHARE if placement.gentle else 1)
        per_s = energy_per_s * _leads(sizes).clip(0) ** 2 / 2
        return np.asarray(LOG_RATIO / np.maximum(per_s, LOG_RATIO / LONGEST_S))

    def _rate(self, placement: Placement) -> float:
        """Return the bits a second that a placement promises. HELP takes up half a target."""
        count, slowness = len(placement.patches), self._slowness
        sizes = np.array([self._posterior.sizes(placement, miss) for miss in MISSES])
        if placement in self.shown:
            sizes *= self.own_size(placement) / np.diag(sizes[0].mean(axis=0)).mean()
        look_s = np.hypot(slowness * DWELL_S, self._evidence_s(sizes, placement)).mean(axis=(0, 2))
        seconds = look_s + slowness * (REST_S + READING_S * (count - 1) / 2)
        return math.log2(count - 0.5) * float(np.mean(1 / seconds)) / BY_AREA**placement.gentle


def is_usable(eyes: EyeFit) -> bool:
    """Return whether its targets are told apart. A fit keeps two even if they are not."""
    return bool(_worth(np.array(eyes.sizes)).min() > 0.99)


def _worth(sizes: Floats) -> Floats:
    """Return (targets,): a measure of each that is 1 or more if it can be kept."""
    return np.asarray(np.minimum(np.diag(sizes) / LEAST_SIZE, _leads(sizes) / LEAST_LEAD))


def is_probe(placement: Placement) -> bool:
    """Return whether it is only for calibration, and has no room for text."""
    return not placement.line.height


def _leads(sizes: Floats) -> Floats:
    """Return (..., targets): by how much the response to each cued target leads the others."""
    rivals = np.where(np.eye(sizes.shape[-1]), 0, sizes).max(axis=-1)
    return np.asarray(np.diagonal(sizes, axis1=-2, axis2=-1) - rivals)


def _confusions(sizes: Floats) -> tuple[tuple[float, ...], ...]:
    weights = 2 * expit((sizes - np.diag(sizes)[:, None]) / LEAD_SCALE) + SLIPS / (len(sizes) - 1)
    return _table(weights / weights.sum(axis=1, keepdims=True))


def _table(values: Floats) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, values.round(4).tolist()))
