"""The markers that the stimulus would send, on a screen that drops no frame."""

from collections.abc import Iterator, Sequence

import numpy as np

from fvep_speller import markers
from fvep_speller.arrays import Bools, Floats
from fvep_speller.config.model import Config
from fvep_speller.stimulus.codes import Flicker, SingleFlash, edge_markers, played
from fvep_speller.stimulus.messages import Scene


class Stage:
    def __init__(self, config: Config, refresh_hz: float, rng: np.random.Generator) -> None:
        self._layout, self._flicker = config.keyboard, Flicker.of(config)
        self._refresh_hz, self._rng = refresh_hz, rng
        self._scene = Scene()
        self._keys: Sequence[str] = ()
        self._frames: Iterator[tuple[Bools | Floats, list[str]]] | None = None
        self._shown: Bools | Floats = np.zeros(0, bool)

    def show(self, scene: Scene, first: Sequence[str] = ()) -> list[str]:
        """The markers of a change of scene; none if it is the same."""
        if scene == self._scene and not first:
            return []
        texts = []
        if self._frames:
            texts = [
                *edge_markers(self._keys, self._shown, np.zeros_like(self._shown)),
                markers.STOP,
            ]
        texts += [*first, *scene.markers]
        self._scene, self._frames = scene, None
        if scene.flicker:
            is_flash = scene.shows == "flash"
            self._keys = [markers.FLASH] if is_flash else self._layout.page(scene.page).names
            code = (
                SingleFlash(self._refresh_hz)
                if is_flash
                else self._flicker.start(self._keys, self._refresh_hz, self._rng)
            )
            self._frames = played(code, self._keys, self._refresh_hz)
            self._shown = np.zeros(len(self._keys), bool)
            texts += self._flicker.opening(self._keys)
        return texts

    def frame(self) -> list[str]:
        if self._frames is None:
            return []
        self._shown, texts = next(self._frames)
        return texts
