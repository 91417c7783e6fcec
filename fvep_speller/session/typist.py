"""Free typing and the copy task: the cue, and the pause after each selection."""

from collections.abc import Sequence
from dataclasses import replace

from fvep_speller import markers
from fvep_speller.keyboard.composer import Composer, Effect
from fvep_speller.keyboard.layout import Action
from fvep_speller.session.guide import break_scene
from fvep_speller.session.view import CopyScore
from fvep_speller.stimulus.messages import Scene

NEW_PAGE_PAUSE = 2  # gaze shifts; a new page has to be read first


class Typist:
    """As in the papers' copy task, a cue stays until its key is typed."""

    def __init__(
        self,
        composer: Composer,
        gaze_shift_s: float,
        copy: Sequence[str] = (),
        hints: tuple[str, str] = ("", ""),
        breaks: tuple[int, float] = (0, 0.0),
    ) -> None:
        """`breaks`: after how many copied keys one comes, and its seconds."""
        self._breaks, self._break_until_s, self._total = breaks, 0.0, len(copy)
        self.composer = composer
        self.score = CopyScore(len(composer.page.keys)) if copy else None
        self._gaze_shift_s = self._pause_s = gaze_shift_s
        self._hints = hints
        self._to_copy = list(copy)
        self._last: Effect | None = None
        self._began_s: float | None = None  # the rest before the flicker
        self._timed_s: float | None = None  # the work on this key

    @property
    def cue(self) -> str | None:
        composer = self.composer
        return composer.layout.toward(composer.page, self._to_copy[0]) if self._to_copy else None

    @property
    def state(self) -> str:
        return "Asleep" if self.composer.asleep else "Copying" if self.cue else "Typing"

    def interrupt(self) -> None:
        self._began_s = self._timed_s = self._last = None

    def rest(self, now_s: float) -> None:
        """A pause in the flicker, with no key typed."""
        self._last, self._began_s, self._pause_s = None, now_s, self._gaze_shift_s

    def select(self, key: str, now_s: float) -> Effect:
        """A copy that is complete ends its line."""
        cue, page = self.cue, self.composer.page
        effect = self.composer.press(key)
        if self.score and cue:
            seconds = self._gaze_shift_s if self._timed_s is None else now_s - self._timed_s
            self.score = self.score.after(key == cue, seconds)
            if key == self._to_copy[0]:
                del self._to_copy[0]
                every, break_s = self._breaks
                if every and self._to_copy and self._copied % every == 0:
                    self._break_until_s = now_s + break_s
            if not self._to_copy and effect.line is None:
                effect = replace(effect, line=self.composer.end_line())
        self._pause_s = self._gaze_shift_s * (1 if self.composer.page is page else NEW_PAGE_PAUSE)
        self._last, self._began_s, self._timed_s = effect, now_s, now_s
        return effect

    def scene(self, now_s: float) -> Scene:
        if now_s < self._break_until_s:
            self.interrupt()
            return break_scene(self._break_until_s - now_s, f"({self._copied} of {self._total})")
        self._began_s = now_s if self._began_s is None else self._began_s
        self._timed_s = now_s if self._timed_s is None else self._timed_s
        flicker = now_s - self._began_s >= self._pause_s
        composer, last = self.composer, None if flicker else self._last
        return Scene(
            "keys",
            flicker,
            self._prompt(last),
            line=composer.editor.line,
            cue=self.cue,
            chosen=last.key.name if last else None,
            markers=() if flicker else self._markers(),
            page=composer.page.name,
            words=composer.offers,
        )

    @property
    def _copied(self) -> int:
        return self._total - len(self._to_copy)

    def _markers(self) -> tuple[str, ...]:
        composer = self.composer
        sent = [markers.tag(markers.CUE, self.cue) if self.cue else markers.FREE]
        if len(composer.layout.pages) > 1:
            sent.append(markers.tag(markers.PAGE, composer.page.name))
        if composer.page.doing(Action.WORD):
            sent.append(markers.with_table(markers.WORDS, composer.offers))
            prior = {key: float(f"{p:.3g}") for key, p in (composer.prior() or {}).items()}
            sent.append(markers.with_table(markers.PRIOR, prior))
        return tuple(sent)

    def _prompt(self, last: Effect | None) -> str:
        if self.cue:
            return f"Look at {self.cue} ({self._copied + 1} of {self._total})"
        if self.composer.asleep:
            return "Asleep. Look at the wake key to go on"
        if last:
            return f"✓ {last.shown}"
        finished = self.composer.editor.finished
        return self._hints[bool(finished)] or (finished[-1][-60:] if finished else "")
