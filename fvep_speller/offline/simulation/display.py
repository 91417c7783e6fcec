"""The stimulus in simulated time, on a screen that drops no frame."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus.geometry import arrange, as_drawn
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Gauge, Report, Scene
from fvep_speller.paradigms.codes import SingleFlash, edge_markers, played
from fvep_speller.session.settings import SessionSettings

REFRESH_HZ = 60.0
SCREEN_PX = (1920, 1080)


class Frames:
    """The markers of each scene and each of its frames."""

    def __init__(self, config: Config, refresh_hz: float, rng: np.random.Generator) -> None:
        self.configure(config)
        self._refresh_hz, self._rng = refresh_hz, rng
        self._keys: Sequence[str] = ()
        self._frames: Iterator[tuple[Bools | Floats, list[str]]] | None = None
        self._shown: Bools | Floats = np.zeros(0, bool)

    def configure(self, config: Config) -> None:
        self.targets, self._flicker = config.shown_targets, config.flicker

    def show(self, scene: Scene) -> list[str]:
        """The markers of a change of scene."""
        texts = []
        if self._frames:
            texts = [
                *edge_markers(self._keys, self._shown, np.zeros_like(self._shown)),
                markers.STOP,
            ]
        texts += scene.markers
        self._frames = None
        if scene.flicker:
            is_flash = scene.shows == "flash"
            self._keys = [markers.FLASH] if is_flash else self.targets.page(scene.page).names
            code = (
                SingleFlash(self._refresh_hz)
                if is_flash
                else self._flicker.start(self._keys, self._refresh_hz, self._rng)
            )
            self._frames = played(code, self._keys, self._refresh_hz)
            self._shown = np.zeros(len(self._keys), bool)
            texts += code.opening
        return texts

    def frame(self) -> list[str]:
        if self._frames is None:
            return []
        self._shown, texts = next(self._frames)
        return texts


class SimulatedDisplay:
    """The display port."""

    def __init__(self, config: Config, rng: np.random.Generator) -> None:
        self.ready, self.obstacle = True, ""
        self.scene = Scene()
        self._frames = Frames(config, REFRESH_HZ, rng)
        self._places = _places_deg(config)
        self._count = self._flickered = 0
        self._due: list[str] = []  # at the next flip
        self._shown: list[Marker] = []
        self._reports: list[Report] = []

    @property
    def now_s(self) -> float:
        return self._count / REFRESH_HZ

    @property
    def timing(self) -> dict[str, Any]:
        return {"refresh_hz": REFRESH_HZ, "timed": True, "frames": self._flickered, "dropped": 0}

    @property
    def keys(self) -> dict[str, tuple[float, float]]:
        """Those on the screen, with their places in degrees from its centre, y upwards."""
        page = self._frames.targets.page(self.scene.page)
        return self._places[page.name] if self.scene.shows == "keys" else {}

    @property
    def is_selecting(self) -> bool:
        return any(text.startswith(markers.SELECT) for text in self._due)

    def configure(self, settings: SessionSettings) -> None:
        self.send(Scene())
        self._frames.configure(settings.config)
        self._places = _places_deg(settings.config)

    def send(self, message: Scene | Gauge) -> None:
        if isinstance(message, Scene):
            self.scene = message
        self._due += self._frames.show(message) if isinstance(message, Scene) else message.markers

    def play(self, count: int) -> list[Marker]:
        """Show so many frames; returns their markers."""
        shown: list[Marker] = []
        if self.is_selecting:
            self._reports.append(Report("selected"))
        for _ in range(count):
            texts, self._due, now_s = self._due + self._frames.frame(), [], self.now_s
            shown += [Marker(now_s, text) for text in texts]
            self._count, self._flickered = self._count + 1, self._flickered + self.scene.flicker
        self._shown += shown
        return shown

    def reports(self) -> list[Report]:
        reports, self._reports = self._reports, []
        return reports

    def markers(self) -> list[Marker]:
        shown, self._shown = self._shown, []
        return shown

    def close(self) -> None:
        self.send(Scene())
        self.play(1)


def _places_deg(config: Config) -> dict[str, dict[str, tuple[float, float]]]:
    display, flicker, targets = config.display, config.flicker, config.shown_targets
    geometry = arrange(targets, flicker, display.as_given(), SCREEN_PX, SCREEN_PX)
    px_per_cm = SCREEN_PX[0] / display.width_cm
    places = {}
    for page in as_drawn(targets, flicker).pages:
        degrees = np.degrees(np.arctan(geometry.centres(page) / px_per_cm / display.distance_cm))
        pairs = zip(page.names, degrees.tolist(), strict=True)
        places[page.name] = {name: (x, y) for name, (x, y) in pairs if name}
    return places
