"""Free typing: flicker until a key is chosen, show it, and rest while the eyes move on."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.switch import saccade
from fvep_speller.keyboard.core import KeyResult, OnScreenKeyboard
from fvep_speller.keyboard.joining import LOCKED
from fvep_speller.keyboard.layout import Action
from fvep_speller.session import comfort
from fvep_speller.session.tasks.base import Task, feedback

LINES_IN_VIEW = 4
LEAST_REST_S = 0.15  # after late offers, whose markers go out before the flicker
# How often a person means no key next, and listens or thinks. Both are our guesses.
STOPS_IN_LINE, STOPS_AFTER_LINE = 0.06, 0.4
TELLING = (Action.SAVE, Action.FORGET)
NEW_PAGE_PAUSE = 2  # gaze shifts; a new page has to be read first
# The saccade switch is paced: the targets light up, and go out again so that the eyes can return.
LISTEN_S = {"saccade": saccade.WINDOW_S + 0.4}


class FreeTyping(Task):
    """A key is `chosen` first, and typed only once the screen has shown it.

    A person who has not seen it tries again, so typing it unseen would type it twice.
    """

    def __init__(
        self,
        config: Config,
        keyboard: OnScreenKeyboard,
        hints: tuple[str, str],
        is_ready: Callable[[float], bool] | None = None,
    ) -> None:
        """`is_ready` says whether the offers can be read without waiting."""
        self.keyboard, self._is_ready = keyboard, is_ready or (lambda now_s: True)
        self.comfort = comfort.in_words(config)
        self._words: dict[str, str] = {}  # as they are shown
        self.chosen: str | None = None
        self._hints = hints
        self.gaze_shift_s = self._rest_s = config.typing_rest_s
        self._listen_s = LISTEN_S.get(config.switch, float("inf"))
        self._last: KeyResult | None = None
        self._is_disclosed = False  # the line, by the last key
        self._told = ""  # what came of the last key, where the line does not show it
        self._rest_began_s: float | None = None
        self._announced: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return "Asleep" if self.keyboard.asleep else "Typing"

    @property
    def cue(self) -> str | None:
        """The key that the person is asked for."""
        return None

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        self._rest(now_s)
        self.chosen = self.keyboard.key_for(selection.key, selection.time_s)
        sent = (markers.tag(markers.SWITCH, selection.key),) if self.keyboard.scanner else ()
        return (*sent, markers.tag(markers.SELECT, self.chosen)) if self.chosen else sent

    def type_chosen(self, now_s: float) -> KeyResult:
        assert self.chosen is not None
        key, self.chosen, page = self.chosen, None, self.keyboard.page
        was_private = self.keyboard.editor.text.private
        self._last, self._announced = self.keyboard.press(key, self._words), ()
        self._is_disclosed = was_private and not self.keyboard.editor.text.private
        self._told = self._last.shown if self._last.key.action in TELLING else ""
        self._rest_s *= 1 if self.keyboard.page is page else NEW_PAGE_PAUSE
        return self._last

    def wake(self) -> None:
        self.keyboard.turn_to(self.keyboard.layout.home.name)
        self.interrupt()

    def interrupt(self) -> None:
        self._last, self._rest_began_s, self._rest_s = None, None, self.gaze_shift_s
        self._announced = ()

    def scene(self, now_s: float) -> Scene:
        if self._rest_began_s is None or now_s - self._rest_began_s > self._rest_s + self._listen_s:
            self._rest(now_s)
        assert self._rest_began_s is not None
        # The old offers stay until the new ones are there, and nothing flickers meanwhile.
        waits = bool(self.chosen) or not self._is_ready(now_s)
        if not waits:
            self._words = self.keyboard.words
        elif not self.chosen:
            self._rest_s = max(self._rest_s, now_s - self._rest_began_s + LEAST_REST_S)
        flicker = now_s - self._rest_began_s >= self._rest_s and not waits
        keyboard, last = self.keyboard, None if flicker else self._last
        scene = Scene(
            "keys",
            flicker,
            self._prompt(last),
            line=keyboard.line,
            earlier=tuple(keyboard.editor.finished[-LINES_IN_VIEW:]),
            cue=self.cue,
            chosen=self.chosen or (last.key.name if last else None),
            markers=() if flicker or waits else self._markers(),
            page=keyboard.page.name,
            words=self._words,
            capitals=keyboard.is_capital,
        )
        if (scanner := keyboard.scanner) is None:
            return scene
        scanner.wait(now_s)
        return replace(
            scene,
            prompt=scene.prompt if scene.chosen else scanner.hint,
            highlight=scanner.highlight,
            opened=scanner.on_back,
            targets=markers.COMMANDS,
        )

    def gauge(self, evidence: Evidence | None) -> Gauge:
        return feedback(evidence if evidence and evidence.selected is None else None)

    def progress(self) -> Any:
        keyboard = self.keyboard
        shown = (self.chosen, self._words, keyboard.is_removing)
        return keyboard.page.name, keyboard.editor.snapshot, shown

    def resume(self, progress: Any) -> None:
        page, snapshot, shown = progress
        self.keyboard.turn_to(page)
        self.keyboard.editor.restore(snapshot)
        self.chosen, self._words, self.keyboard.is_removing = shown

    def _rest(self, now_s: float) -> None:
        self.interrupt()
        self._rest_began_s = now_s

    def _markers(self) -> tuple[str, ...]:
        """The same all through a rest, and slow to make."""
        self._announced = self._announced or self._announce()
        return self._announced

    def _announce(self) -> tuple[str, ...]:
        """With a switch it is the commands that are cued and decoded, not the keys."""
        keyboard, cue = self.keyboard, self.cue
        if cue and keyboard.scanner:
            cue = keyboard.scanner.toward(cue)
        sent = [markers.tag(markers.CUE, cue) if cue else markers.FREE]
        if self._is_disclosed and keyboard.line:
            sent.append(markers.tag(markers.LINE, keyboard.line))
        if len(keyboard.layout.pages) > 1:
            sent.append(markers.tag(markers.PAGE, keyboard.page.name))
        if any(key.is_blank for key in keyboard.page.keys):
            sent.append(markers.with_table(markers.WORDS, self._words))
        if keyboard.page.doing(Action.WORD) and not keyboard.scanner:
            prior = {key: float(f"{chance:.3g}") for key, chance in keyboard.prior.items()}
            if self._last and not cue and self._last.line is not None:
                prior[markers.NO_KEY] = STOPS_AFTER_LINE
            elif self._last and not cue and keyboard.line:
                prior[markers.NO_KEY] = STOPS_IN_LINE
            sent.append(markers.with_table(markers.PRIOR, prior))
        return tuple(sent)

    def _prompt(self, last: KeyResult | None) -> str:
        if self.keyboard.asleep:
            return "Asleep. Look at the wake key to go on"
        keyboard, text = self.keyboard, self.keyboard.editor.text
        if keyboard.page.doing(Action.ADJUST):
            return self.comfort
        if keyboard.is_removing:
            return "Look at the phrase that is to be removed"
        if last:
            return f"✓ {last.shown}"
        if self._told:
            return self._told
        if text.private:
            return "Private line: it is neither learned nor saved"
        if text.shift == LOCKED:
            return "Capitals are locked"
        return self._hints[bool(self.keyboard.editor.finished)]
