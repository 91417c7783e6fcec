"""Turns changes in electrode contact into the engine's notes and signal faults.

A `Note` only informs the operator. A `SignalFault` says that the EEG cannot be decoded.
"""

from collections.abc import Sequence

import numpy as np

from fvep_speller.core.arrays import Bools
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.events import Event, Note, SignalFault
from fvep_speller.preprocessing.channels import Picks, join_names, required_channels
from fvep_speller.preprocessing.quality import Contact, ContactState

_WORDS = {
    ContactState.NOISY: "too noisy",
    ContactState.FLAT: "flat",
    ContactState.RAILED: "railed",
    ContactState.MISSING: "sending no values",
}


class ContactWatch:
    """Tracks which electrodes are unusable, and reports when too few are left to decode.

    `needed`, shape (channels,), marks the channels that a decoder with a fixed montage cannot do
    without. Raises SpellerError if the stream lacks one of them.
    """

    def __init__(self, picks: Picks, needed: Bools | None) -> None:
        self._needed = set() if needed is None else set(np.flatnonzero(needed).tolist())
        if absent := [picks.ch_names[i] for i in sorted(self._needed) if picks.columns[i] is None]:
            raise SpellerError(
                f"This decoder was calibrated on {join_names(absent)}, which the EEG lacks: use "
                "the same channels, or calibrate again."
            )
        self._ch_names = picks.ch_names
        self._kind = "occipital electrode" if picks.visual else "electrode"
        self._present = [i for i, column in enumerate(picks.columns) if column is not None]
        self._visual = set(required_channels(picks.ch_names, picks.visual)) & set(self._present)
        self._faults: dict[int, ContactState] = {}
        self._has_fault = False
        self._seen: Sequence[Contact] = ()

    def update(self, contacts: Sequence[Contact]) -> list[Event]:
        """Take in each channel's contact, and return events for what has changed."""
        if not contacts or contacts is self._seen:
            return []
        self._seen = contacts
        faults = {i: contacts[i].state for i in self._present if not contacts[i].state.usable}
        new = {i: state for i, state in faults.items() if i not in self._faults}
        recovered = [self._ch_names[i] for i in self._faults if i not in faults]
        self._faults = faults
        cause = None
        if self._visual <= faults.keys():
            found = self._describe({i: faults[i] for i in sorted(self._visual)})
            cause = f"No {self._kind} is usable ({found}): check the cap and the reference."
        elif lacking := self._needed & faults.keys():
            found = self._describe({i: faults[i] for i in sorted(lacking)})
            cause = f"An electrode that this decoder needs is not usable ({found}): reseat it."
        events: list[Event] = []
        if (cause is not None) != self._has_fault:
            events.append(SignalFault(cause))
        if new and cause is None:
            events.append(Note(f"Left out until contact is back: {self._describe(new)}."))
        if recovered:
            events.append(Note(f"Usable again: {join_names(recovered)}."))
        self._has_fault = cause is not None
        return events

    def _describe(self, faults: dict[int, ContactState]) -> str:
        """Return the faulty channels grouped by fault, such as "O1 too noisy; Oz flat"."""
        groups = {
            words: [self._ch_names[i] for i, found in faults.items() if found is state]
            for state, words in _WORDS.items()
        }
        return "; ".join(f"{join_names(names)} {words}" for words, names in groups.items() if names)
