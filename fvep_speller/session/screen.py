"""The stimulus process and its marker stream, as the session sees them."""

import time
import uuid
from dataclasses import asdict, replace
from typing import Any

from fvep_speller.acquisition.marker_stream import MarkerInlet
from fvep_speller.config.model import Config
from fvep_speller.errors import SpellerError, UsageError
from fvep_speller.markers import Marker
from fvep_speller.output.audio import BEEP, play
from fvep_speller.session.background import in_background
from fvep_speller.session.options import Options
from fvep_speller.session.view import Board, Command
from fvep_speller.stimulus.codes import Flicker
from fvep_speller.stimulus.messages import Gauge, Scene, Setup
from fvep_speller.stimulus.process import EXIT_WAIT_S, StimulusProcess

START_LIMIT_S = 60.0
NO_TONE = "The tone could not be played: this trial had no cue."


def setup_for(config: Config, source_id: str, simulated: bool) -> Setup:
    flicker, layout = asdict(Flicker.of(config)), asdict(config.keyboard)
    return Setup(
        source_id, config.lsl.scope, flicker, layout, config.display.model_dump(), simulated
    )


class Screen:
    def __init__(
        self,
        process: StimulusProcess,
        config: Config,
        options: Options,
        board: Board,
        refuses: bool = True,
    ) -> None:
        """If it `refuses`, a screen too slow for the frequencies is an error."""
        source_id = options.source_id or f"fvep-speller-{uuid.uuid4()}"
        self._process, self._setup = process, setup_for(config, source_id, options.simulated)
        self.refresh_hz, self.sizes_px = 60.0, (0, 0, 0)  # as the window reports them when ready
        self._inlet = MarkerInlet(source_id)
        self._board = board
        self._deadline_s: float | None = time.monotonic() + START_LIMIT_S
        self._timing: str | None = None
        self.frames = self.dropped = 0
        self._escapes, self._timed = 0, False
        self._shown: Scene | None = None
        self._gauge, self._flicker = Gauge(), Flicker.of(config)
        self._refuses = refuses

    @property
    def ready(self) -> bool:
        return self._timing is not None and self._inlet.connected

    @property
    def timing(self) -> dict[str, Any]:
        """For the recording; the counts are from the start of the session."""
        return {
            "refresh_hz": self.refresh_hz,
            "timed": self._timed,
            "frames": self.frames,
            "dropped": self.dropped,
        }

    def open(self) -> None:
        self._process.send(self._setup)

    def show(self, scene: Scene, first: tuple[str, ...] = ()) -> None:
        """Send a scene if it is new, with the markers `first` ahead of its own."""
        scene = replace(scene, escapes=self._escapes)
        if self.ready and (scene != self._shown or first):
            if scene.tone:
                in_background(lambda: self._sound(scene.tone))
            self._shown = scene
            self._process.send(replace(scene, markers=first + scene.markers))

    def adjust(self, gauge: Gauge) -> None:
        if self.ready and (gauge != self._gauge or gauge.markers):
            self._gauge = replace(gauge, markers=())
            self._process.send(gauge)

    def markers(self) -> list[Marker]:
        return self._inlet.pull()

    def commands(self, deaf: bool = False) -> list[Command]:
        """What was asked for at the keyboard's window. Raises if that process has died.

        While `deaf`, Space and Q are taken for the person's own keystrokes, and do nothing.
        """
        commands = []
        for report in self._process.reports():
            if report.kind == "closed":
                return [Command.STOP]
            if report.kind == "failed":
                raise self._failure(report.text)
            if report.kind == "note":
                self._board.note(report.text)
            elif report.kind == "escape":
                self._escapes += 1
                commands.append(Command.PAUSE)
            elif report.kind in ("space", "q"):
                commands += [] if deaf else [Command.STOP if report.kind == "q" else Command.START]
            else:
                if report.kind == "ready":
                    self.refresh_hz, self.sizes_px = report.refresh_hz, report.sizes_px
                    self._timed = report.timed
                    if self._refuses and (objection := self._flicker.objection(self.refresh_hz)):
                        raise UsageError(objection)
                    self._timing = (
                        f"{report.refresh_hz:.4g} Hz{'' if report.timed else ', untimed'}"
                    )
                self.frames, self.dropped = report.frames, report.dropped
                counts = f"{report.dropped} of {report.frames} dropped"
                self._board.set_status("Frames", f"{self._timing} · {counts}")
        if self.ready:
            self._deadline_s = None
        elif self._deadline_s and time.monotonic() > self._deadline_s:
            raise self._failure("it or its marker stream did not appear")
        return commands

    def close(self) -> list[Marker]:
        """End the flicker and the process; return the last markers."""
        self._process.begin_closing()
        last, deadline_s = [], time.monotonic() + EXIT_WAIT_S
        while self._inlet.connected and self._process.running and time.monotonic() < deadline_s:
            last += self._inlet.pull()
            time.sleep(0.01)
        self._process.close()
        return last

    def _sound(self, side: str) -> None:
        if not play(BEEP, side=side):
            self._board.note(NO_TONE)

    def _failure(self, cause: str) -> SpellerError:
        if self._timing is None:
            return SpellerError(
                f"The keyboard's window could not open ({cause}): it needs OpenGL 2, so check the "
                "graphics driver; on Debian or Ubuntu run scripts/setup."
            )
        return SpellerError(
            f"The keyboard's window stopped ({cause}). The recording and the text are saved: "
            "start again to go on."
        )
