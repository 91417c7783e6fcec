"""Where a simulated person looks.

`Gaze` follows the markers, and decides which key the person wants and which target leads to it.
`Eyes` optionally adds human eye movements on the way there, and a `Retina` failing eyes.
"""

import math
from collections.abc import Sequence

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.markers import NO_KEY, Marker
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction.words import in_word
from fvep_speller.offline.simulation.eye_movements import PATIENCE_S, Eyes
from fvep_speller.offline.simulation.sight import SOUND, Retina, under_gaze
from fvep_speller.offline.simulation.view import KeyboardView

REACTION_S = 0.35  # to move the eyes after a cue or a selection
NEIGHBOUR_SIZE = 0.12  # relative response one key away; it falls with the square of the distance
AWAY_S = 2.0  # a look away, before a key that would not count under the same look


class Gaze:
    """Decides, from the markers, which key a simulated person looks at.

    A cue comes first. Without one the person types `keys`, takes a suggested word as soon as it
    fits, and corrects wrong selections. After that they follow the demo's mouse pointer.

    Without `eyes`, under a cue, or with a mental task, the gaze goes straight to its `target`.
    """

    def __init__(self, config: Config, keys: Sequence[str] = (), eyes: Eyes | None = None) -> None:
        self._view, self._to_type = KeyboardView(config), list(keys)
        self.wanders = False  # whether the eyes roam the keyboard once nothing is left to type
        self.retina = Retina()  # a virtual person puts their own here
        self.mental_task = config.flicker.mental_task
        self._eyes = None if self.mental_task else eyes
        self._cue: str | None = None
        self._pointed = self._left = NO_KEY  # the latter is under the gaze until the eyes move
        self._moving_until_s = self._away_until_s = -math.inf
        self._held_s: float | None = None  # since when the large target is held
        self.target = self._target()

    @property
    def finished(self) -> bool:
        """Whether all the keys have been typed."""
        return not self._to_type

    @property
    def keys_shown(self) -> Sequence[str]:
        return (self._view.placement or self._view.page).names

    def means(self, key: str) -> bool:
        """Return whether selecting this key now is what the person is trying to do."""
        view = self._view
        if not view.placement:
            return key == self.target
        wanted = self._wanted()
        return key in view.groups.get(wanted, [wanted])

    def see(self, marker: Marker) -> None:
        """Update the person's view of the screen, and their target, from a marker."""
        (kind, key), view, now_s = markers.split(marker.text), self._view, marker.time_s
        is_changed = view.see(marker)
        if kind in (markers.CUE, markers.FREE):
            self._cue = key or None
        elif kind == markers.GAZE:
            self._pointed = key
        elif kind == markers.SELECT:
            if key in view.layout.keys and self._to_type and not self._cue:
                self._after_selection(key)
        elif kind == markers.HELD and not view.placement and self._is_held:
            self._away_until_s = now_s + AWAY_S * self._slowness
        # On large targets the eyes stay where they are until the keys have been grouped anew.
        is_new = is_changed or kind in (markers.CUE, markers.GAZE, markers.GROUPS)
        if (is_new or not view.placement) and (target := self._target()) != self.target:
            self._left = self._looked_at_directly(now_s) if view.placement else NO_KEY
            self.target, self._moving_until_s = target, now_s + REACTION_S * self._slowness
        if is_changed or kind in (markers.CUE, markers.GROUPS):
            self._held_s = now_s if view.placement and self._is_held and not self._cue else None
        news = (
            (markers.GROUPS,) if view.placement else (markers.SELECT, markers.WORDS, markers.PAGE)
        )
        if self._eyes and (is_changed or kind in news):
            self._eyes.restart_scan(now_s, self._slowness)

    def looked_at(self, time_s: float) -> str:
        """Return the target that the gaze is aimed at, or NO_KEY if it moves or rests elsewhere."""
        if time_s < self._away_until_s:
            return NO_KEY
        # The look away from a held target is repeated, in case it was not noticed.
        held_for_s = (time_s - self._held_s) / self._slowness if self._held_s else AWAY_S
        if self._to_type and held_for_s % (AWAY_S + PATIENCE_S) < AWAY_S:
            return NO_KEY
        if self._eyes and not self._cue and (self._to_type or self.wanders):
            return self._eyes.at(time_s, self._view, self.target, self._slowness)
        return self._looked_at_directly(time_s)

    def number_looked_at(self, time_s: float) -> int | None:
        """Return the index on the page of the key under the gaze, or None if there is none."""
        names, looked = self.keys_shown, self.looked_at(time_s)
        return names.index(looked) if looked in names else None

    def visibility(self, time_s: float, key: str) -> float:
        """Return the relative size of the response to `key`, 1 for a key under a sound gaze."""
        view, looked = self._view, self.looked_at(time_s)
        if (view.placement or self.retina.sight != SOUND) and key in (patches := view.patches):
            size = self.retina.size(time_s, patches, looked, key)
            return size if view.placement else size / under_gaze(patches[key])
        if key == looked:
            return 1.0
        a, b = view.page.key(key), view.page.key(looked)
        return NEIGHBOUR_SIZE / math.dist(a.centre, b.centre) ** 2 if a and b else 0

    @property
    def _slowness(self) -> float:
        return self.retina.sight.slowness

    @property
    def _is_held(self) -> bool:
        """Whether the gaze must leave its target before a look at it counts as usual."""
        return bool(self._to_type) and self._view.held.get(self.target, 1) != 1

    def _looked_at_directly(self, time_s: float) -> str:
        return self._left if time_s < self._moving_until_s else self.target

    def _after_selection(self, name: str) -> None:
        """Drop a right selection from the keys to type, or add keys to correct a wrong one."""
        (wanted, count), view = self._next_key(), self._view
        editor, before, layout = view.keyboard.editor, view.keyboard.line, view.layout
        action = view.keyboard.press(name, view.offers).key.action
        if name == wanted:
            del self._to_type[:count]
            if editor.line.endswith(" ") and self._to_type[:1] == ["space"] and name != "space":
                del self._to_type[0]
        elif action is Action.USE:
            self._to_type.insert(0, f"use-{view.name}")
        elif editor.line != before:
            undo, erase = map(layout.key_for, (Action.UNDO, Action.ERASE))
            if undo and action is not Action.UNDO:
                self._to_type.insert(0, undo.name)
            elif before.startswith(editor.line) and action is not Action.ENTER:
                self._to_type[:0] = layout.spell(before[len(editor.line) :])
            elif erase:
                self._to_type[:0] = [erase.name] * (len(editor.line) - len(before))

    def _next_key(self) -> tuple[str, int]:
        """Return the next key to select, and how many of the keys to type it stands for.

        That is more than one for a suggestion that completes the word.
        """
        # The text still to type, and how many keys each length of it takes.
        rest, counts, view = "", {}, self._view
        for count, key in enumerate(map(view.layout.keys.get, self._to_type[:80]), 1):
            if key is None or key.action not in (Action.TYPE, Action.SHIFT):
                break
            is_shifted = count > 1 and self._to_type[count - 2] == "shift"
            rest += key.text.upper() if is_shifted else key.text
            counts[len(rest)] = count
        editor = view.keyboard.editor
        begun = editor.detokenizer.begun(editor.line)
        wanted = begun + (rest[:1].upper() + rest[1:] if editor.text.shift else rest) + " "
        for name, offer in view.shown_offers.items():
            added = len(offer) - len(begun)
            fits = added > 0 and added in counts and wanted.startswith(offer)
            if fits and not in_word(wanted[len(offer)]):
                return name, counts[added]
        return self._to_type[0], 1

    def _wanted(self) -> str:
        """Return the cue, what the pointer is on, or the page's key on the way to the next key."""
        if self._cue or not self._to_type:
            return self._cue or self._pointed
        return self._view.layout.toward(self._view.page, self._next_key()[0]) or NO_KEY

    def _target(self) -> str:
        """Return the target to look at now."""
        view, wanted = self._view, self._wanted()
        if self._cue or (self.mental_task and self._pointed in markers.COMMANDS):
            return self._cue or self._pointed
        if view.placement:
            return view.holder_of(wanted)
        if self._to_type and wanted != NO_KEY:
            return view.keyboard.scheme.toward(wanted)
        return wanted
