"""Where a simulated person looks.

`Gaze` follows the markers and decides which key the person wants. `Eyes` optionally adds human eye
movements on the way there: reading the suggested words, homing in on a key, and wandering.

A fixation lasts a normal time plus an exponential one, the usual ex-Gaussian, with a mean of 0.27 s
and no upper limit. The other numbers are our own guesses: no eye was tracked.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.markers import NO_KEY, Marker
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.layout import Action, Key, Page
from fvep_speller.keyboard.prediction.words import in_word

REACTION_S = 0.35  # to move the eyes after a cue or a selection
NEIGHBOUR_SIZE = 0.12  # relative response one key away; it falls with the square of the distance
# A fixation: the mean and SD of its normal part, and the mean of its exponential part.
FIXATION_S, FIXATION_SPREAD_S, FIXATION_TAIL_S = 0.19, 0.04, 0.08
NOTICING_S = 0.12  # added to the fixation in which the screen changes
LETTERS_A_FIXATION = 8  # a longer suggestion takes longer to read
READING_CHANCE = 0.75  # of reading the suggestions though none is the target; else they always are
LANDING_ERROR = 0.12  # SD of where a saccade lands, as a share of its length
WANDER_CELLS = 2.5  # SD of a wandering saccade, in cells of the keyboard's grid
NO_KEY_CHANCE = 0.25  # that a wandering fixation is on no key
PATIENCE_S = 12.0  # on one key, before a look away and another try
AWAY_S = 2.0  # a look away, before a key that would not count under the same look


class Eyes:
    """A model of human eye movements: random fixations on the way to a key."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._key, self._until_s = NO_KEY, -math.inf
        self._path: Iterator[tuple[str, float]] | None = None

    def restart_scan(self, now_s: float) -> None:
        """React to a change on the screen: stay for one more fixation, then plan a new path."""
        if self._path is not None or self._until_s < now_s:
            self._path, self._until_s = None, now_s + NOTICING_S + self._fixation_s()

    def at(self, time_s: float, page: Page, offers: Mapping[str, str], target: str) -> str:
        """Return the key fixated at `time_s`. The eyes wander if `target` is not on the page.

        `offers` holds the suggested words, by the name of the key that shows each.
        """
        self._until_s = max(self._until_s, time_s - 1)
        while self._until_s <= time_s:
            self._path = self._path or self._scan(page, offers, page.key(target))
            self._key, seconds = next(self._path)
            self._until_s += seconds
        return self._key

    def _scan(
        self, page: Page, offers: Mapping[str, str], target: Key | None
    ) -> Iterator[tuple[str, float]]:
        """Yield fixations without end, each as a key's name and a duration in seconds."""
        rng, here = self._rng, page.key(self._key) or page.keys[0]
        while target is None:
            there = self._nearest(page, rng.normal(here.centre, WANDER_CELLS))
            if there is not here:
                here = there
                yield NO_KEY if rng.random() < NO_KEY_CHANCE else here.name, self._fixation_s()
        if target.name in offers or rng.random() < READING_CHANCE:
            for name, text in offers.items():
                if name == target.name:
                    break
                here = page.key(name) or here
                yield name, self._fixation_s() * max(len(text) / LETTERS_A_FIXATION, 1) ** 0.5
        while True:
            while here is not target:
                error = LANDING_ERROR * math.dist(here.centre, target.centre)
                here = self._nearest(page, rng.normal(target.centre, error))
                if here is not target:
                    yield here.name, self._fixation_s()
            yield target.name, PATIENCE_S
            yield NO_KEY, 1.0

    def _nearest(self, page: Page, place: np.ndarray) -> Key:
        return min(page.keys, key=lambda key: math.dist(key.centre, place))

    def _fixation_s(self) -> float:
        normal_s = max(self._rng.normal(FIXATION_S, FIXATION_SPREAD_S), 0.06)
        return float(normal_s + self._rng.exponential(FIXATION_TAIL_S))


class Gaze:
    """Decides, from the markers, which key a simulated person looks at.

    A cue comes first. Without one the person types `keys`, takes a suggested word as soon as it
    fits, and corrects wrong selections. After that they follow the demo's mouse pointer.

    Without `eyes`, under a cue, or with a mental task, the gaze goes straight to its `target`.
    """

    def __init__(self, config: Config, keys: Sequence[str] = (), eyes: Eyes | None = None) -> None:
        flicker, self._layout, self._to_type = config.flicker, config.keyboard, list(keys)
        self.wanders = False  # whether the eyes roam the keyboard once nothing is left to type
        self.mental_task = flicker.mental_task
        self._eyes = None if self.mental_task else eyes
        self._keyboard = OnScreenKeyboard(self._layout, scheme=config.scheme)  # mirrors the screen
        self._offers: dict[str, str] = {}
        self._cue: str | None = None
        self._pointed = NO_KEY
        self._moving_until_s = self._away_until_s = -np.inf
        self.target = self._target()

    @property
    def finished(self) -> bool:
        """Whether all the keys have been typed."""
        return not self._to_type

    @property
    def keys_shown(self) -> Sequence[str]:
        return self._keyboard.page.names

    def see(self, marker: Marker) -> None:
        """Update the person's view of the screen, and their target, from a marker."""
        kind, key = markers.split(marker.text)
        if kind in (markers.CUE, markers.FREE):
            self._cue = key or None
        elif kind == markers.GAZE:
            self._pointed = key
        elif kind == markers.PAGE:
            self._keyboard.turn_to(key)
        elif kind == markers.WORDS:
            self._offers = markers.table_in(marker.text)
        elif kind == markers.SELECT:
            if key in self._layout.keys and self._to_type and not self._cue:
                self._after_selection(key)
        elif kind == markers.HELD:
            needed = markers.table_in(marker.text).get(self.target, 1)
            if needed != 1 and self._to_type:
                self._away_until_s = marker.time_s + AWAY_S
        elif kind == markers.SWITCH:
            self._keyboard.scheme.select(key, marker.time_s)
        self._keyboard.scheme.wait(marker.time_s)
        if (target := self._target()) != self.target:
            self.target, self._moving_until_s = target, marker.time_s + REACTION_S
        if self._eyes and kind in (markers.SELECT, markers.WORDS, markers.PAGE):
            self._eyes.restart_scan(marker.time_s)

    def looked_at(self, time_s: float) -> str:
        """Return the key under the gaze, or NO_KEY while the eyes move or rest elsewhere."""
        if time_s < self._away_until_s:
            return NO_KEY
        if self._eyes and not self._cue and (self._to_type or self.wanders):
            return self._eyes.at(time_s, self._keyboard.page, self._offers, self.target)
        return NO_KEY if time_s < self._moving_until_s else self.target

    def number_looked_at(self, time_s: float) -> int | None:
        """Return the index on the page of the key under the gaze, or None if there is none."""
        names, looked = self.keys_shown, self.looked_at(time_s)
        return names.index(looked) if looked in names else None

    def visibility(self, time_s: float, key: str) -> float:
        """Return the relative size of the response to `key`, which is 1 under the gaze."""
        page, looked = self._keyboard.page, self.looked_at(time_s)
        if key == looked:
            return 1.0
        a, b = page.key(key), page.key(looked)
        return NEIGHBOUR_SIZE / math.dist(a.centre, b.centre) ** 2 if a and b else 0

    def _after_selection(self, name: str) -> None:
        """Drop a right selection from the keys to type, or add keys to correct a wrong one."""
        wanted, count = self._next_key()
        editor, before = self._keyboard.editor, self._keyboard.editor.line
        action = self._keyboard.press(name, self._offers).key.action
        if name == wanted:
            del self._to_type[:count]
            if editor.line.endswith(" ") and self._to_type[:1] == ["space"] and name != "space":
                del self._to_type[0]
        elif editor.line != before:
            undo, erase = map(self._layout.key_for, (Action.UNDO, Action.ERASE))
            if undo and action is not Action.UNDO:
                self._to_type.insert(0, undo.name)
            elif before.startswith(editor.line) and action is not Action.ENTER:
                self._to_type[:0] = self._layout.spell(before[len(editor.line) :])
            elif erase:
                self._to_type[:0] = [erase.name] * (len(editor.line) - len(before))

    def _next_key(self) -> tuple[str, int]:
        """Return the next key to select, and how many of the keys to type it stands for.

        That is more than one for a suggestion that completes the word.
        """
        # The text still to type, and how many keys each length of it takes.
        rest, counts = "", {}
        for count, key in enumerate((self._layout.keys[name] for name in self._to_type[:80]), 1):
            if key.action not in (Action.TYPE, Action.SHIFT):
                break
            is_shifted = count > 1 and self._to_type[count - 2] == "shift"
            rest += key.text.upper() if is_shifted else key.text
            counts[len(rest)] = count
        editor = self._keyboard.editor
        begun = editor.detokenizer.begun(editor.line)
        wanted = begun + (rest[:1].upper() + rest[1:] if editor.text.shift else rest) + " "
        for name, offer in self._offers.items():
            added = len(offer) - len(begun)
            fits = added > 0 and added in counts and wanted.startswith(offer)
            if fits and not in_word(wanted[len(offer)]):
                return name, counts[added]
        return self._to_type[0], 1

    def _target(self) -> str:
        """Return the target to look at now: the cue, the pointer, or the way to the next key."""
        is_commanded = self.mental_task and self._pointed in markers.COMMANDS
        if self._cue or is_commanded or not self._to_type:
            return self._cue or self._pointed
        key = self._layout.toward(self._keyboard.page, self._next_key()[0])
        return self._keyboard.scheme.toward(key) if key else NO_KEY
