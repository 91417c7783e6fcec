"""A simulated screen, which draws nothing but sends the markers that the real one would.

It uses the real flicker codes and key positions, runs in simulated time, and drops no frame.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus.geometry import Geometry, arrange, as_drawn
from fvep_speller.adapters.stimulus.overlap import in_place_of
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.light_patch import LightPatch
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Gauge, Report, Scene
from fvep_speller.core.placement import Box
from fvep_speller.paradigms.codes import SingleFlash, edge_markers, played
from fvep_speller.paradigms.fvep import FlashVep
from fvep_speller.session.settings import SessionSettings

REFRESH_HZ = 60.0
SCREEN_PX = (1920, 1080)


class FrameMarkers:
    """Generates the marker texts of each change of scene, and of each frame of flicker."""

    def __init__(self, config: Config, refresh_hz: float, rng: np.random.Generator) -> None:
        self.configure(config)
        self._refresh_hz, self._rng = refresh_hz, rng
        self._keys: Sequence[str] = ()
        self._frames: Iterator[tuple[Bools | Floats, list[str]]] | None = None
        self._levels: Bools | Floats = np.zeros(0, bool)  # of each key, in the last frame

    def configure(self, config: Config) -> None:
        self.targets, self._flicker = config.shown_targets, config.flicker
        self._light = LightPatch() if config.light_sensor.channel else None

    def show(self, scene: Scene) -> list[str]:
        """Change to `scene`; return the markers that end the old flicker and begin the new."""
        texts: list[str] = []
        if self._frames:
            texts += edge_markers(self._keys, self._levels, np.zeros_like(self._levels))
            texts += [*(self._light.stop() if self._light else ()), markers.STOP]
        texts += scene.markers
        self._frames = None
        if scene.flicker:
            self._keys, flicker = self._flicker.shown_in(scene, self.targets)
            if scene.shows in ("flash", "flashes"):
                self._keys, flicker = [markers.FLASH], FlashVep()
            code = (
                SingleFlash(self._refresh_hz)
                if scene.shows == "flash"
                else flicker.start(self._keys, self._refresh_hz, self._rng)
            )
            self._frames = played(code, self._keys, self._refresh_hz)
            self._levels = np.zeros(len(self._keys), bool)
            texts += code.opening
        return texts

    def frame(self) -> list[str]:
        """Advance the flicker by one frame, and return that frame's markers."""
        if self._frames is None:
            return []
        self._levels, texts = next(self._frames)
        return [*texts, *self._light.advance(self._refresh_hz)] if self._light else texts


class SimulatedDisplay:
    """The session's `DisplayPort` in a simulation. Its frame count is the simulation's clock."""

    def __init__(self, config: Config, rng: np.random.Generator) -> None:
        self.ready, self.obstacle = True, ""
        self.scene = Scene()
        self._frames = FrameMarkers(config, REFRESH_HZ, rng)
        self._use(config)
        self._frame_count = self._flickered = 0  # all frames, and those with flicker
        self._pending: list[str] = []  # markers to send with the next frame
        self._shown: list[Marker] = []
        self._groups: dict[str, list[str]] = {}
        self._reports: list[Report] = []

    @property
    def now_s(self) -> float:
        return self._frame_count / REFRESH_HZ

    @property
    def timing(self) -> dict[str, Any]:
        counts = {"frames": self._flickered, "dropped": 0}
        return {"refresh_hz": REFRESH_HZ, "timed": True, **counts, **self._keys_shown}

    @property
    def patches(self) -> dict[str, Box]:
        """What flickers for each target on the screen, in degrees of visual angle."""
        if self.scene.shows != "keys":
            return {}
        if placement := self.scene.placement:
            return dict(zip(placement.names, map(as_seen, placement.patches), strict=True))
        return self._places[self._frames.targets.page(self.scene.page).name]

    @property
    def keys(self) -> dict[str, tuple[float, float]]:
        """The (x, y) of each target on the screen, in degrees from the centre, y upwards."""
        return {name: patch[:2] for name, patch in self.patches.items()}

    @property
    def groups(self) -> dict[str, list[str]]:
        """The keys on each large target."""
        return self._groups if self.scene.shows == "keys" and self.scene.groups else {}

    @property
    def is_selecting(self) -> bool:
        """Whether the next frame will carry a `select` marker."""
        return any(text.startswith(markers.SELECT) for text in self._pending)

    def configure(self, settings: SessionSettings) -> None:
        self.send(Scene())
        self._frames.configure(settings.config)
        self._use(settings.config)

    def _use(self, config: Config) -> None:
        self._config, self._places, geometry = config, places_deg(config), _geometry_of(config)
        self._keys_shown = {"key_deg": round(geometry.key_deg, 2), "is_shrunk": geometry.is_shrunk}

    def in_place_of(self, target: str, page: str, next_page: str) -> tuple[str, ...]:
        config, display = self._config, self._config.display.as_given() | {"fullscreen": True}
        return in_place_of(target, page, next_page, config.shown_targets, config.flicker, display)

    def send(self, message: Scene | Gauge) -> None:
        if isinstance(message, Scene):
            self.scene = message
            self._pending += self._frames.show(message)
            for text in message.markers:
                if text.startswith(f"{markers.GROUPS}/"):
                    self._groups = markers.table_in(text)
        else:
            self._pending += message.markers

    def play(self, count: int) -> list[Marker]:
        """Show `count` frames, and return their markers."""
        shown: list[Marker] = []
        if self.is_selecting:
            self._reports.append(Report("selected"))
        for _ in range(count):
            shown += [Marker(self.now_s, text) for text in self._pending + self._frames.frame()]
            self._pending = []
            self._frame_count += 1
        if self.scene.flicker:
            self._flickered += count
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


@lru_cache(maxsize=64)
def as_seen(box: Box) -> Box:
    """Return a box of a placement in true visual angles."""
    x, y, left, right, bottom, top = np.degrees(np.arctan(np.radians([*box[:2], *box.sides])))
    return Box(float(x), float(y), float(right - left), float(top - bottom))


def _geometry_of(config: Config) -> Geometry:
    display = config.display.as_given()
    return arrange(config.shown_targets, config.flicker, display, SCREEN_PX, SCREEN_PX)


def places_deg(config: Config) -> dict[str, dict[str, Box]]:
    """Return each key's patch in degrees of visual angle, by page name and key name."""
    display, flicker, targets = config.display, config.flicker, config.shown_targets
    geometry = _geometry_of(config)
    px_per_cm = SCREEN_PX[0] / display.width_cm
    places = {}
    for page in as_drawn(targets, flicker).pages:
        degrees = np.degrees(np.arctan(geometry.centres(page) / px_per_cm / display.distance_cm))
        pairs = zip(page.names, degrees.tolist(), strict=True)
        side = geometry.key_deg
        places[page.name] = {name: Box(x, y, side, side) for name, (x, y) in pairs if name}
    return places
