"""Free typing and the copy task: the text, the cue, and the pause after each selection."""

from collections.abc import Sequence

from fvep_speller import markers
from fvep_speller.keyboard.editor import Editor
from fvep_speller.keyboard.layout import Layout
from fvep_speller.session.view import CopyScore
from fvep_speller.stimulus.messages import Scene


class Typist:
    """As in the papers' copy task, a cue stays until its key is typed."""

    def __init__(
        self,
        layout: Layout,
        gaze_shift_s: float,
        line: str = "",
        copy: Sequence[str] = (),
        hints: tuple[str, str] = ("", ""),
    ) -> None:
        self.editor = Editor(line)
        self.score = CopyScore(len(layout.names)) if copy else None
        self._layout, self._gaze_shift_s, self._hints = layout, gaze_shift_s, hints
        self._to_copy = list(copy)
        self._chosen: str | None = None
        self._began_s: float | None = None

    @property
    def cue(self) -> str | None:
        return self._to_copy[0] if self._to_copy else None

    @property
    def state(self) -> str:
        return "Copying" if self.cue else "Typing"

    def interrupt(self) -> None:
        self._began_s, self._chosen = None, None

    def select(self, key: str, now_s: float) -> str | None:
        """Type a key; return the line if it is finished, as it also is when a copy is complete."""
        line = self.editor.press(self._layout.keys[key])
        if self.score and self.cue:
            seconds = self._gaze_shift_s if self._began_s is None else now_s - self._began_s
            self.score = self.score.after(key == self.cue, seconds)
            del self._to_copy[: key == self.cue]
            if not self._to_copy and line is None:
                line = self.editor.end_line()
        self._chosen, self._began_s = key, now_s
        return line

    def scene(self, now_s: float) -> Scene:
        self._began_s = now_s if self._began_s is None else self._began_s
        flicker = now_s - self._began_s >= self._gaze_shift_s
        chosen = None if flicker else self._chosen
        sent = (
            () if flicker else (markers.tag(markers.CUE, self.cue) if self.cue else markers.FREE,)
        )
        prompt = self._prompt(chosen)
        return Scene("keys", flicker, prompt, "", self.editor.line, self.cue, chosen, sent)

    def _prompt(self, chosen: str | None) -> str:
        if self.cue:
            return f"Look at {self.cue}"
        if chosen:
            return f"✓ {self._layout.keys[chosen].spoken}"
        finished = self.editor.finished
        return self._hints[bool(finished)] or (finished[-1][-60:] if finished else "")
