"""Typing by switch: commands drive the scanner, whose keys go to the typist."""

from dataclasses import replace

from fvep_speller import markers
from fvep_speller.decoders import saccade
from fvep_speller.keyboard.scanner import Scanner
from fvep_speller.session.typist import Typist
from fvep_speller.stimulus.messages import Scene

# The saccade switch is paced: the targets light up, and go out again so that the eyes can return.
LISTEN_S = {"saccade": saccade.WINDOW_S + 0.4}


class Switching:
    def __init__(self, typist: Typist, switch: str) -> None:
        self._typist, self._listen_s = typist, LISTEN_S.get(switch, float("inf"))
        self._scanner = Scanner(typist.composer.page)
        self._lit_s: float | None = None

    @property
    def state(self) -> str:
        return self._typist.state

    def interrupt(self) -> None:
        self._typist.interrupt()

    def command(self, name: str, now_s: float) -> str | None:
        """The key, if this chose one."""
        self._typist.rest(now_s)
        return self._scanner.command(name, now_s)

    def scene(self, now_s: float) -> Scene:
        typist, scanner = self._typist, self._scanner
        if scanner.page is not typist.composer.page:
            scanner.turn_to(typist.composer.page)
        scanner.wait(now_s)
        if self._lit_s is not None and now_s - self._lit_s > self._listen_s:
            typist.rest(now_s)
        scene = typist.scene(now_s)
        self._lit_s = (self._lit_s or now_s) if scene.flicker else None
        if scene.shows == "message":
            return scene
        # It is the commands that are cued and decoded, not the keys.
        sent = [x for x in scene.markers if markers.split(x)[0] not in (markers.CUE, markers.PRIOR)]
        if scene.markers and typist.cue:
            sent.insert(0, markers.tag(markers.CUE, scanner.toward(typist.cue)))
        return replace(
            scene,
            prompt=scene.prompt if scene.chosen else scanner.hint,
            markers=tuple(sent),
            highlight=scanner.highlight,
            opened=scanner.on_back,
            targets=markers.COMMANDS,
        )
