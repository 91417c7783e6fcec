"""Selection among a few large targets, each of which holds a group of keys.

A posterior over the page's keys begins from the language model. Each look updates it by the
decoder's likelihoods and this person's confusions between targets, and the keys are then grouped
anew (after the Shuffle Speller, doi 10.3389/fnhum.2020.595890). No key is ever ruled out, so a look
at `other` recovers from a wrong one. A key is typed by a look at a target that holds it alone, once
it is likely enough.

HELP is always shown, and a look at its target gives it one to itself. So a call takes two looks.

Each target's dwell grows with its text and with the person's slowness. That slow eyes also read
slowly is our assumption; the person can change the dwell if it does not hold.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import combinations

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.markers import OTHER
from fvep_speller.core.messages import Item, Scene
from fvep_speller.core.placement import MOST_TARGETS, NAMES, EyeFit
from fvep_speller.core.targets import ASLEEP, Target, TargetPage, Targets
from fvep_speller.keyboard.grouping import KeyEntry, divide, inside_runs, pace
from fvep_speller.keyboard.layout import CORRECTIONS, Action, Key, Layout, Page
from fvep_speller.keyboard.selection import Choice, SelectionScheme

SURE = 0.9  # the posterior from which a key is typed
LEAST_OFFER = 0.04  # an offer that is less likely would cost more reading than it saves
CORRECTING = 5.0  # how many times likelier than other commands a correction is, in a line
RENAMED = 0.15  # the prior of the key that ends an alarm
EVEN_SHARE = 0.3  # of the decoder's prior, which is spread evenly so that no target is slow
PATIENCE_S = 60.0  # without a look, after which the choice of a key begins afresh
_ORDER = (Action.WORD, Action.TYPE, Action.ENTER, Action.ERASE, Action.UNDO, Action.SAY)


class Groups(SelectionScheme):
    """The selection scheme of `large`."""

    FLOOR_SHARE = 0.3
    IS_FITTED = True
    SURE_IF_COSTLY = 0.97

    _eyes: EyeFit | None = None
    _groups: Sequence[Sequence[str]] = ()  # the keys on each target, as they were last arranged
    _items: tuple[tuple[Item, ...], ...] = ()  # what is written on each
    _looked: int | None = None  # the number of the last look's target
    _begun_s = -math.inf  # the last look, or the flicker after it

    @classmethod
    def shown(cls, layout: Layout) -> Targets:
        row = tuple(Target(name, column=i) for i, name in enumerate(NAMES))
        counts = {page.name: 2 if page.name == ASLEEP else MOST_TARGETS for page in layout.pages}
        return Targets(tuple(TargetPage(x, (1, n), row[:n]) for x, n in counts.items()), True)

    def turn_to(self, page: Page) -> None:
        self.page = page
        self._likelihoods: dict[str, float] = {}  # of this key's looks so far, by key
        self._narrowed_to: Sequence[str] = ()  # the keys of the last look's target
        self._chances: dict[str, float] = {}  # the posterior; empty until the keys are arranged

    def arrange(self, choice: Choice) -> tuple[str, ...]:
        """Group the keys for the next look, and return the markers that say how."""
        self._choice, self._eyes = choice, self._usable(choice.eyes)
        weights = {key: p * self._likelihoods.get(key, 1) for key, p in self._prior().items()}
        self._chances = {key: weight / sum(weights.values()) for key, weight in weights.items()}
        self._groups = self._divided(len(self._eyes.sizes))
        self._move_from_gaze(self._groups)
        self._items = tuple(map(self._items_of, self._groups))
        self._placement = self._eyes.placement.only(range(len(self._groups)))
        names, slowness = self._placement.names, self._eyes.slowness
        paces = [round(slowness * pace(self._symbols(keys)), 2) for keys in self._groups]
        tables = {
            markers.PLACES: asdict(self._placement),
            markers.DWELLS: dict(zip(names, paces, strict=True)),
            markers.ROLES: {x.name: [x.role, x.is_costly] for x in self.placed},
            markers.GROUPS: dict(zip(names, self._groups, strict=True)),
        }
        return tuple(markers.with_table(kind, table) for kind, table in tables.items())

    def select(self, target: str, now_s: float, likelihoods: Sequence[float] = ()) -> str | None:
        """Update the posterior. Return the target's key, if it has only one and that is sure."""
        count = len(self._groups)
        if not (self._eyes and self._chances and target in NAMES[:count]):
            return None
        looked = self._looked = NAMES.index(target)
        seen = np.array(likelihoods) if len(likelihoods) == count else np.eye(count)[looked]
        by_target = np.array(self._eyes.confusions)[:count, :count] @ seen
        by_key = {key: by_target[self._number_of(key)] / by_target.max() for key in self._chances}
        keys = self._groups[looked]
        total = sum(chance * by_key[key] for key, chance in self._chances.items())
        if (key := self._alone_on(looked)) and self._is_sure(
            key, self._chances[key.name] * by_key[key.name] / total
        ):
            self.turn_to(self.page)
            return key.name
        self._likelihoods = {k: self._likelihoods.get(k, 1) * x / total for k, x in by_key.items()}
        self._narrowed_to, self._begun_s, self._chances = keys, now_s, {}
        return None

    def wait(self, now_s: float) -> bool:
        if is_over := bool(self._likelihoods) and now_s - self._begun_s > self._patience_s:
            self.turn_to(self.page)
        return is_over

    def begin(self, now_s: float) -> None:
        self._begun_s = now_s

    def toward(self, key: str) -> str:
        return NAMES[self._number_of(key)]

    def prior(self, key_prior: dict[str, float]) -> dict[str, float]:
        """Return each target's share of the posterior, which already holds `key_prior`."""
        shares = dict.fromkeys(NAMES[: len(self._groups)], EVEN_SHARE / len(self._groups))
        for key, chance in self._chances.items():
            shares[self.toward(key)] += (1 - EVEN_SHARE) * chance
        return shares

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(", ".join(item.text for item in items) for items in self._items)

    @property
    def slowness(self) -> float:
        return self._eyes.slowness if self._eyes else 1.0

    @property
    def placed(self) -> tuple[Target, ...]:
        return tuple(map(self._target, range(len(self._groups))))

    @property
    def under_gaze(self) -> Target | None:
        looked = self._looked
        return None if looked is None or looked >= len(self._groups) else self._target(looked)

    def decorate(self, scene: Scene) -> Scene:
        """Put the targets in the place of the keys. The last look's is marked during the rest."""
        if not self._eyes:
            return replace(scene, shows="message")
        looked = self.under_gaze
        is_marked = not scene.flicker and (scene.chosen or self._likelihoods)
        return replace(
            scene,
            placement=self._placement,
            groups=self._items,
            cue=self.toward(scene.cue) if scene.cue and self._chances else None,
            chosen=looked.name if looked and is_marked else None,
        )

    @property
    def _patience_s(self) -> float:
        return PATIENCE_S

    def _usable(self, eyes: EyeFit) -> EyeFit:
        """Return the fit of the targets that it uses."""
        return eyes

    def _prior(self) -> dict[str, float]:
        """Return a weight for each key that can be chosen, in the order in which they are shown."""
        choice, weights = self._choice, dict(self._choice.prior)
        offers = sorted(self.page.doing(Action.WORD), key=lambda key: -weights[key.name])
        for rank, key in enumerate(offers):
            if weights[key.name] < LEAST_OFFER or rank > len(choice.eyes.sizes):
                # Whoever wants that word selects its next letter.
                letter = choice.words.get(key.name, "")[len(choice.begun) :][:1].lower()
                chance = weights.pop(key.name)
                if letter in weights:
                    weights[letter] += chance
        weights |= dict.fromkeys(choice.renamed, RENAMED)
        return {
            key.name: weights[key.name] * (CORRECTING if key.action in CORRECTIONS else 1)
            for key in sorted(self.page.keys, key=_rank)
            if key.name in weights and (not key.is_blank or choice.words.get(key.name))
        }

    def _divided(self, count: int) -> list[list[str]]:
        """Return the keys of each target, with HELP last, or alone and first if it may be meant."""
        assert self._eyes
        calls = [key.name for key in self.page.doing(Action.HELP)][:1]
        names = [name for name in self._chances if name not in calls]
        first = [calls] if calls and calls[0] in self._narrowed_to else []
        last = [] if first else calls
        groups = divide(
            [self._entry(name) for name in names],
            count - len(first),
            self._eyes.evidence_s / self._eyes.slowness,
            self._entry(last[0]) if last else None,
        )
        found = [[names[i] for i in group] for group in groups]
        found[-1] += [OTHER] * (sum(map(len, groups)) < len(names)) + last
        return first + found

    def _move_from_gaze(self, groups: list[list[str]]) -> None:
        """Move a costly key that is alone off the target where the gaze may still rest.

        Under a long stare that target gets `other`, so that whoever stares types no more, and
        whoever only wants it again and again is not held up.
        """
        looked, moves = self._looked, [self._must_move(keys) for keys in groups]
        if looked is None or looked >= len(groups):
            return
        if self._choice.is_staring and OTHER in groups[-1]:
            groups.insert(looked, groups.pop())
        elif moves[looked] and not all(moves):
            free = (i for i, must in enumerate(moves) if not must)
            other = min(free, key=lambda i: abs(i - looked))
            groups[looked], groups[other] = groups[other], groups[looked]

    def _must_move(self, keys: Sequence[str]) -> bool:
        if len(keys) > 1 or (key := self.page.key(keys[0])) is None:
            return False
        return key.name in self._narrowed_to if self._takes_two(key) else key.is_costly

    def _takes_two(self, key: Key) -> bool:
        """Return whether two looks in a row select it, and no fewer: HELP, or any key in sleep."""
        return key.action is Action.HELP or self.page.name == ASLEEP

    def _is_sure(self, key: Key, chance: float) -> bool:
        if self._takes_two(key):
            return key.name in self._narrowed_to
        if key.action is Action.USE and list(self._narrowed_to) != [key.name]:
            return False  # the other keyboard may be one that they cannot get back from
        return chance >= (self.SURE_IF_COSTLY if key.is_costly else SURE)

    def _number_of(self, key: str) -> int:
        """Return the number of the target that holds a key, or else `other`."""
        holding = (i for name in (key, OTHER) for i, x in enumerate(self._groups) if name in x)
        return next(holding, 0)

    def _alone_on(self, number: int) -> Key | None:
        keys = self._groups[number]
        return self.page.key(keys[0]) if len(keys) == 1 else None

    def _target(self, number: int) -> Target:
        """Return a target with the traits of the key that a look at it could type."""
        name, key = NAMES[number], self._alone_on(number)
        if key and (not self._takes_two(key) or key.name in self._narrowed_to):
            return replace(key.as_target(), name=name)
        has_help = any(x.name in self._groups[number] for x in self.page.doing(Action.HELP))
        return Target(name, role="help" if has_help else "command")

    def _entry(self, name: str) -> KeyEntry:
        assert self._eyes
        if (key := self.page.key(name)) is None:
            return KeyEntry(0.0, 2)
        text, chance = self._text_of(key), self._chances[name]
        is_character = key.action is Action.TYPE and len(text) == 1
        is_letter = is_character and text.isalnum()
        is_wanted = key.action is Action.WORD or name in self._choice.renamed
        slips = float(np.mean(1 - np.diag(self._eyes.confusions))) / (len(self._eyes.sizes) - 1)
        return KeyEntry(
            chance,
            1 if is_character else 1 + math.ceil(min(len(text), 36) / 3),
            text if is_letter else "",
            self._is_sure(key, chance / (chance + slips * (1 - chance))),
            # Offers are shown at first, and letters that were just chosen do not vanish.
            must_show=(is_letter and name in self._narrowed_to)
            or (is_wanted and not self._likelihoods),
        )

    def _text_of(self, key: Key) -> str:
        if key.name in self._choice.renamed:
            return self._choice.renamed[key.name]
        if key.is_blank:
            return self._choice.words[key.name]
        if key.action is Action.HELP or (key.action is Action.TYPE and key.text.strip()):
            return key.label
        return key.caption or key.label

    def _symbols(self, names: Sequence[str]) -> float:
        entries = [self._entry(name) for name in names]
        return float(sum(x.symbols for x in entries) - inside_runs(entries).sum())

    def _items_of(self, names: Sequence[str]) -> tuple[Item, ...]:
        """Return what is written on a target. Three or more letters in a row become a run."""
        items, in_run = list[Item](), False
        for name, is_inside in zip(names, inside_runs([*map(self._entry, names)]), strict=True):
            if (key := self.page.key(name)) is None:
                items.append(Item(OTHER, self._choice.other, "command"))
            elif in_run and not is_inside:
                items[-1] = items[-1]._replace(text=f"{items[-1].text}–{self._text_of(key)}")
            elif not is_inside:
                items.append(Item(name, self._text_of(key), key.as_target().role))
            in_run = is_inside
        return tuple(items)


class Answers(Groups):
    """The selection scheme of `yes-no`: each answer keeps its target, and one look says it."""

    IS_FITTED = False
    SURE_IF_COSTLY = SURE
    ANSWER_ODDS = 30.0  # of an answer against any other key

    @property
    def _patience_s(self) -> float:
        """Only a few looks' time, since the answers are away from their places meanwhile."""
        assert self._eyes
        return min(5 * (self._eyes.evidence_s + self._eyes.slowness), PATIENCE_S)

    def _usable(self, eyes: EyeFit) -> EyeFit:
        """Return the three targets that lie farthest apart."""
        places = [patch[:2] for patch in eyes.placement.patches]

        def spread(numbers: tuple[int, ...]) -> float:
            return round(min(math.dist(places[a], places[b]) for a, b in combinations(numbers, 2)))

        return eyes.only(max(combinations(range(len(places)), min(3, len(places))), key=spread))

    def _prior(self) -> dict[str, float]:
        return {x.name: self.ANSWER_ODDS if x.action is Action.SAY else 1 for x in self.page.keys}

    def _entry(self, name: str) -> KeyEntry:
        entry = super()._entry(name)
        return (
            entry._replace(must_show=True)
            if name in self._said and not self._likelihoods
            else entry
        )

    def _must_move(self, keys: Sequence[str]) -> bool:
        return bool(self._likelihoods) and super()._must_move(keys)

    @property
    def _said(self) -> list[str]:
        return [key.name for key in self.page.doing(Action.SAY)]


def _rank(key: Key) -> tuple[int, bool, str]:
    """Sort offers first, then letters and digits by the alphabet, marks, Enter and the rest."""
    is_letter = key.action is Action.TYPE and key.text.isalnum()
    place = _ORDER.index(key.action) if key.action in _ORDER else len(_ORDER)
    return place, not is_letter, key.text if is_letter else ""
