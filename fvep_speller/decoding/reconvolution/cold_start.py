"""How `sequential` starts without a calibration: by `search` in one long look, or by `pool`."""

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.reconvolution import pool, search
from fvep_speller.decoding.reconvolution.sums import REACH, design_matrix
from fvep_speller.decoding.shared.background import Rows
from fvep_speller.decoding.shared.shifted import are_shifted_copies

FEWEST_EDGES = 14  # of one key in a stretch, to tell whether the others show its code


class ColdStart:
    """It finds nothing among shifts of one code, since there any key fits at some delay."""

    def __init__(self, keys: int) -> None:
        self._keys, self._pool = keys, pool.Pool()
        self._open: pool.Stretch | None = None
        self.has_shifted_codes = False
        self.restart()

    def restart(self) -> None:
        self._search = search.Search(self._keys)
        self.leads: Floats = np.zeros(self._keys)

    def add(
        self,
        buffer: RingBuffer,
        begin: int,
        end: int,
        rows: Rows,
        weights: Floats,
        known: search.Known,
    ) -> None:
        if rows.values.shape[1] != self._search.columns:
            self.restart()  # an electrode has dropped out
        design = design_matrix(rows, buffer.edges(begin - REACH, end), self._keys)
        new = known.residual(self._search.add(rows, design, weights))
        if self._open and self._open.sums.cross.shape == new.cross.shape:
            begin, new = self._open.begin, new.plus(self._open.sums)
        self._open = pool.Stretch(begin, end, new)
        copies = are_shifted_copies(buffer.edges(begin, end), self._keys, FEWEST_EDGES)
        self.has_shifted_codes = self.has_shifted_codes if copies is None else copies
        self.leads = self._search.leads(known) * (not self.has_shifted_codes)

    def is_due(self, since: int) -> bool:
        """Whether the open stretch is long enough, or is of an earlier selection than `since`."""
        x = self._open
        return x is not None and (x.end <= since or x.end - x.begin >= pool.LONGEST)

    def close(self, known: search.Known) -> list[tuple[int, int, int]]:
        """Ends the open stretch. Returns the begin, end and key of those that are now clear."""
        stretch, self._open = self._open, None
        if stretch is None or stretch.end - stretch.begin < pool.SHORTEST or self.has_shifted_codes:
            return []
        learned = known.sums
        if learned.cross.shape != stretch.sums.cross.shape[1:]:
            return []
        # Shams fill up a small keyboard. One that wins stands for a look at no key.
        return [x for x in self._pool.add(stretch, learned) if x[2] < self._keys]
