"""Free typing: flicker until a key is chosen, show that key, and rest while the eyes move on.

Offers are the predicted words on the word keys. A page is one screenful of keys. A flip is the
buffer swap that shows a frame, in the stimulus (the process that draws the keyboard).
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from fvep_speller.core import markers
from fvep_speller.core.heartbeat import HELP
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.core.placement import NAMES
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.keyboard.actions import KeyResult
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.layout import Action, Key
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session import comfort
from fvep_speller.session.alarm import ending_key
from fvep_speller.session.keyboards import PredictionClient
from fvep_speller.session.reading import GroupReader
from fvep_speller.session.runs import Run
from fvep_speller.session.stare import LOOK_AWAY, NEVER, Stare
from fvep_speller.session.tasks.base import Task, TaskContext, feedback

LINES_IN_VIEW = 4  # finished lines shown above the one being typed
LEAST_REST_S = 0.15  # rest after offers that came late, so their markers precede the flicker
NEW_PAGE_PAUSE = 2  # times the usual rest, since a new page has to be read first
FLIP_DEADLINE_S = 6.0  # for the stimulus to report a chosen key; a hung one is replaced sooner
# The prior probability that the person pauses instead of selecting: after a key within a line, and
# after a finished line. Both are our guesses.
STOPS_IN_LINE, STOPS_AFTER_LINE = 0.06, 0.4
CONFIRM_S = 30.0  # for which a page asks to confirm a room key, with eyes of the usual pace
TELLING = (Action.SAVE, Action.FORGET)  # keys that change no text, so the prompt tells their result
ARMED = {
    Action.REMOVE: "Look at the phrase that is to be removed",
    Action.DELETE: "Look at the word that is to be deleted",
    Action.INSERT: "Look at the word before which you want to write",
}


class FreeTyping(Task):
    """Goes round three phases: rest, flicker, and waiting for the flip that shows a `chosen` key.

    The key is typed only after that flip. A person who has not seen it tries again, so typing it
    unseen would type it twice.
    """

    def __init__(self, context: TaskContext, keyboard: OnScreenKeyboard) -> None:
        super().__init__(context)
        self.chosen: str | None = None  # the key that is selected and not yet typed
        self._deadline_s = math.inf  # for the report of the chosen key's flip
        self._was_shown = False  # its `select/` marker has come back
        self._words: dict[str, str] = {}  # on the word keys, as they are shown
        self._is_disclosed = False  # the last key made a private line an ordinary one
        self._run: Run | None = None  # whose recording has been told of the line so far
        self.told = ""  # the result of the last key, if it is one of TELLING or a room key
        self._last: KeyResult | None = None  # of the key that this rest follows
        self._announced: tuple[str, ...] = ()  # this rest's markers, which are slow to make
        self._asked_s = math.inf  # since when a page has asked to confirm a room key
        self.stare, self._is_same_look = Stare(), False
        self._use(keyboard)

    @property
    def label(self) -> str:
        return "Asleep" if self.keyboard.asleep else "Typing"

    @property
    def progress(self) -> Any:
        return self._read_s

    def change_keyboard(self, keyboard: OnScreenKeyboard) -> None:
        """Go on with another keyboard, and keep the text."""
        keyboard.take_over(self.keyboard)
        self.end_look()
        self._use(keyboard)

    def end_look(self) -> None:
        """Take note that the gaze has left the last key."""
        self.stare = Stare()

    def observe(self, chunks: list[Chunk], shown: list[Marker]) -> None:
        """Note whether the `select/` marker of the chosen key has arrived."""
        self._was_shown |= any(text.startswith(f"{markers.SELECT}/") for _, text in shown)

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        """Begin a rest, and set `chosen` if the selection completes the choice of a key."""
        self._rest(now_s)
        scheme = self.keyboard.scheme
        self.chosen = scheme.select(selection.key, selection.time_s, selection.likelihoods)
        self._is_same_look, self._was_shown = selection.is_same_look, False
        if scheme.under_gaze:
            self._count_look()
        if self._is_same_look and self._calls_again:
            self.chosen = None
        self._deadline_s, sent = now_s + FLIP_DEADLINE_S, scheme.markers(selection.key)
        return (*sent, markers.tag(markers.SELECT, self.chosen)) if self.chosen else sent

    def is_overdue(self, now_s: float) -> bool:
        """Return whether the chosen key is to be typed although the report of its flip never came.

        That is so if its marker did come. If neither did, the key is dropped.
        """
        if not self.chosen or now_s < self._deadline_s:
            return False
        if not self._was_shown:
            self.chosen = None
        return self._was_shown

    def type_chosen(self, now_s: float) -> KeyResult:
        """Press the chosen key on the keyboard, and return what it did."""
        assert self.chosen is not None
        keyboard, key, self.chosen = self.keyboard, self.chosen, None
        page, was_private = keyboard.page, keyboard.is_private
        result = self._last = keyboard.press(key, self._words)
        self._announced, self._ending = (), self._ending_now
        self.stare = self._stare_after(key, page.name)
        self._is_disclosed = was_private and not keyboard.is_private
        self.told = result.shown if result.key.action in TELLING else ""
        if keyboard.page is not page:
            self._rest_s *= NEW_PAGE_PAUSE
        return result

    def use_up_chosen(self) -> None:
        """Drop the chosen key, which has served another purpose. The same look will not type it."""
        assert self.chosen is not None
        self.stare = Stare((self.chosen,), {self.chosen: NEVER}, self.stare.looks)
        self.chosen = None

    def wake(self) -> bool:
        """Wake the keyboard, and return whether it was asleep."""
        if was_asleep := self.keyboard.asleep:
            self.keyboard.go_home()
            self.end_look()
            self.interrupt()
        return was_asleep

    def interrupt(self) -> None:
        """Make the next scene begin a new rest."""
        self._last, self._announced = None, ()
        self._ending = self._ending_now
        self._reading: GroupReader | None = None  # of this rest's large targets, aloud
        self._read_s: float | None = None  # the time, while they are being read
        self._rest_began_s: float | None = None
        self._rest_s = self._usual_rest_s

    def scene(self, now_s: float) -> Scene:
        """Return the keyboard, flickering once the rest is over and the offers are in."""
        listen_s, keyboard = self._context.condition.paradigm.listen_s, self.keyboard
        way_back = keyboard.layout.way_back(keyboard.page)
        self._asked_s = min(self._asked_s, now_s) if way_back else math.inf
        if now_s - self._asked_s > CONFIRM_S * keyboard.scheme.slowness and not self.chosen:
            keyboard.turn_to(way_back)
            self.interrupt()
        if keyboard.scheme.wait(now_s) or self._ending != self._ending_now:
            self.interrupt()
        if self._rest_began_s is None or now_s - self._rest_began_s > self._rest_s + listen_s:
            self._rest(now_s)
        assert self._rest_began_s is not None
        # The old offers stay until the new ones are there, and nothing flickers meanwhile.
        waits = bool(self.chosen) or not self._has_offers(now_s)
        if not waits:
            self._words = keyboard.words
        elif not self.chosen:
            self._rest_s = max(self._rest_s, now_s - self._rest_began_s + LEAST_REST_S)
        is_rested = now_s - self._rest_began_s >= self._rest_s and bool(self._announced)
        if not (waits or self._announced):
            self._announced = self._announce()
        spoken = None if waits else self._read_aloud(now_s)
        flicker = is_rested and not waits and spoken is None
        if not flicker:
            keyboard.scheme.begin(now_s)
        last = None if flicker else self._last
        scene = Scene(
            "keys",
            flicker,
            self._prompt(last),
            **keyboard.reviser.view(LINES_IN_VIEW)._asdict(),
            cue=self.cue,
            chosen=self.chosen or (last.key.name if last else None),
            markers=() if flicker or waits or spoken else self._announced,
            highlight=spoken or (),
            page=keyboard.page.name,
            words=self._words,
            capitals=keyboard.is_capital,
        )
        return keyboard.scheme.decorate(scene)

    def gauge(self, evidence: Evidence | None) -> Gauge:
        return feedback(evidence if evidence and evidence.selected is None else None)

    def snapshot(self) -> Any:
        """Return the keyboard's state, the chosen key, the offers and where the gaze was."""
        return self.keyboard.snapshot(), self.chosen, self._words, self.stare

    def restore(self, snapshot: Any) -> None:
        keyboard, self.chosen, self._words, self.stare = snapshot
        self.keyboard.restore(keyboard)

    @property
    def _calls_again(self) -> bool:
        """Whether the chosen key is HELP, and its call is still sounding."""
        key = self.keyboard.page.key(self.chosen or "")
        return bool(key and key.action is Action.HELP and self._context.ports.alarm.cause == HELP)

    @property
    def _ending_now(self) -> Key | None:
        """The key that ends a fault's alarm, if one sounds and large targets must make room."""
        context = self._context
        if not context.condition.targets.are_placed:
            return None
        return ending_key(context.ports.alarm.cause, self.keyboard.page)

    @property
    def _usual_rest_s(self) -> float:
        return self._context.settings.typing_rest_s * self.keyboard.scheme.slowness

    def _use(self, keyboard: OnScreenKeyboard) -> None:
        self.keyboard = keyboard
        self._has_offers = self._watch_offers()
        self.interrupt()

    def _watch_offers(self) -> Callable[[float], bool]:
        """Set the language model to work. Return a function that says if the offers are in."""
        context = self._context
        if context.options.calibrate_only or context.options.study:
            return lambda now_s: True
        load = partial(context.ports.language_model, context.settings)
        return PredictionClient(self.keyboard, load, context.ports).is_ready

    def _rest(self, now_s: float) -> None:
        self.interrupt()
        self._rest_began_s = now_s

    def _count_look(self) -> None:
        """Take note of a look at a large target, and click if it types no key."""
        stare = self.stare if self._is_same_look else Stare()
        self.stare = Stare() if self.cue else replace(stare, looks=stare.looks + 1)
        self._context.trigger.looks += not (self._is_same_look or self.cue or self.keyboard.asleep)
        if not self.chosen:
            self._context.ports.output.confirm("", "")

    def _read_aloud(self, now_s: float) -> tuple[str, ...] | None:
        """Go on reading the targets aloud. Return the one being read, or None if that is over."""
        settings, texts = self._context.settings, self.keyboard.scheme.texts
        if "groups" not in settings.speech or not texts:
            return None
        if self._reading is None:
            said = [text.replace("–", f" {settings.language.translated('to')} ") for text in texts]
            say = partial(self._context.ports.output.confirm, "")
            self._reading = GroupReader(said, settings.speech_rate, say, now_s)
        number = self._reading.advance(now_s)
        self._read_s = None if number is None else now_s
        return None if number is None else NAMES[number : number + 1] * (number >= 0)

    def _stare_after(self, key: str, page: str) -> Stare:
        """Return what a gaze needs that stays on `key` of `page`. A cue says that it is meant."""
        context, shown = self._context, self.keyboard.page.name
        if self.keyboard.scheme.under_gaze:
            return self.stare.after(key, ())
        if self.cue or key not in context.condition.targets.page(page).names:
            return Stare()
        names = (key,) if shown == page else context.ports.display.in_place_of(key, page, shown)
        targets = [x for x in context.condition.targets.page(shown).targets if x.name in names]
        return (self.stare if self._is_same_look else Stare()).after(key, targets)

    def _announce(self) -> tuple[str, ...]:
        """Return the markers for the next selection: cue, page, stare, offers and prior."""
        keyboard, cue, page = self.keyboard, self.cue, self.keyboard.page
        arranged: tuple[str, ...] = ()
        if self._context.placement:
            arranged = keyboard.arrange(self._context.eyes, self.stare.is_long, self._ending)
            targets = () if cue else keyboard.scheme.placed
            self.stare = self.stare.on(targets, keyboard.scheme.under_gaze)
        sent = [markers.tag(markers.CUE, keyboard.scheme.toward(cue)) if cue else markers.FREE]
        is_new_run, self._run = self._context.runs.run is not self._run, self._context.runs.run
        if is_new_run and keyboard.document:
            sent.append(markers.DOCUMENT)
        if keyboard.line and (self._is_disclosed or (is_new_run and not keyboard.is_private)):
            sent.append(markers.tag(markers.LINE, keyboard.line))
        if len(keyboard.layout.pages) > 1:
            sent.append(markers.tag(markers.PAGE, page.name))
        sent += arranged[:-1]
        if self.stare.needed:
            sent.append(markers.with_table(markers.HELD, self.stare.needed))
        if any(key.is_blank for key in page.keys):
            sent.append(markers.with_table(markers.WORDS, self._words))
        sent += arranged[-1:]  # the groups come after the words that they name
        has_prior = arranged or page.doing(Action.WORD)
        if has_prior and (chances := keyboard.scheme.prior(keyboard.prior)):
            prior = {target: float(f"{chance:.3g}") for target, chance in chances.items()}
            if self._last and not cue and self._last.line is not None:
                prior[markers.NO_KEY] = STOPS_AFTER_LINE
            elif not cue and (keyboard.line if self._last else self.stare.looks):
                prior[markers.NO_KEY] = STOPS_IN_LINE
            sent.append(markers.with_table(markers.PRIOR, prior))
        return tuple(sent)

    def _prompt(self, last: KeyResult | None) -> str:
        keyboard = self.keyboard
        if keyboard.asleep:
            return "Asleep. Look at the wake key to go on"
        if keyboard.page.doing(Action.ADJUST):
            return comfort.in_words(self._context.settings)
        if keyboard.layout.way_back(keyboard.page):
            asked = keyboard.page.doing(Action.ROOM)[0].label.removeprefix("✓ ")
            return f"{asked}? Confirm it with ✓, or cancel"
        if keyboard.armed:
            return ARMED[keyboard.armed]
        if last and last.key.action is not Action.ROOM:
            return f"✓ {last.shown}"
        if self.told:
            return self.told
        if self.stare.is_unexpected:
            return LOOK_AWAY
        if keyboard.page.doing(Action.PICK):
            return "Look at the word that is to be replaced"
        if keyboard.editor.text.tail is not None:
            return "Write what belongs here, and then select ↵"
        if keyboard.document:
            return "A document: it is saved, and is not spoken"
        if keyboard.is_private:
            return "Private line: it is neither learned nor saved"
        if keyboard.has_capitals_locked:
            return "Capitals are locked"
        first, later = self._context.options.hints
        return later if keyboard.finished(1) else first
