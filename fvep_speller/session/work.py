"""What the person is at once calibrated, and what the decoder's selections mean there."""

from dataclasses import replace

import numpy as np

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.decoders.base import Evidence
from fvep_speller.session.guide import Guide
from fvep_speller.session.steps import study_steps
from fvep_speller.session.switching import Switching
from fvep_speller.session.training import Training
from fvep_speller.session.typist import Typist
from fvep_speller.stimulus.messages import Gauge


class Work:
    def __init__(self, config: Config, typist: Typist, study: bool) -> None:
        """A `study` runs the config's protocol."""
        self._typist, rng = typist, np.random.default_rng()
        self._unsent: list[str] = []
        self.task: Typist | Switching | Training | Guide = typist
        if study and config.is_training:
            self.task = Training(config, rng)
        elif study and (steps := study_steps(config, rng)):
            self.task = Guide(steps, "Recording")
        elif config.switch:
            self.task = Switching(typist, config.switch)

    @property
    def types(self) -> bool:
        return isinstance(self.task, Typist | Switching)

    @property
    def result(self) -> str | None:
        """Of a timed study or a training, once that is over."""
        if isinstance(self.task, Training) and self.task.finished:
            return self.task.summary
        return (
            "The recording is saved."
            if isinstance(self.task, Guide) and self.task.finished
            else None
        )

    def take(self, selections: list[str], now_s: float) -> tuple[list[str], tuple[str, ...]]:
        """The keys to type, and the markers that go with the next scene."""
        task, keys = self.task, []
        sent = [markers.tag(markers.SWITCH, name) for name in selections]
        if isinstance(task, Training):
            for name in selections:
                task.command(name, now_s)
            self._unsent, sent = self._unsent + sent, []
        elif isinstance(task, Switching):
            keys = [key for name in selections if (key := task.command(name, now_s))]
        else:
            # A selection that was still on its way when the page turned means nothing there.
            names = self._typist.composer.page.names if self.types else ()
            keys, sent = [key for key in selections if key in names], []
        return keys, (*sent, *(markers.tag(markers.SELECT, key) for key in keys))

    def gauge(self, evidence: Evidence | None) -> Gauge:
        training = self.task if isinstance(self.task, Training) else None
        gauge = training.gauge() if training else Gauge()
        sent, self._unsent = (*self._unsent, *gauge.markers), []
        if evidence and (training or (self.types and evidence.selected is None)):
            gauge = replace(gauge, level=round(evidence.feedback or 0, 2), framed=evidence.framed)
        return replace(gauge, markers=sent)
