"""Settings that change in mid-session: by a carer, and by the person's gaze."""

from dataclasses import replace
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.decoding.engine.core import lacks_model
from fvep_speller.keyboard.layout import Action
from fvep_speller.session import comfort
from fvep_speller.session.ports import Ports
from fvep_speller.session.runs import Decoding
from fvep_speller.session.settings import Options
from fvep_speller.session.tasks.stack import Agenda


def as_tuned(config: Config, options: Options, ports: Ports, decoder: str) -> Config:
    """With that decoder, and the person's dwell, brightness and volume unless this is a study."""
    config = config.with_decoder(decoder)
    if options.study or options.copy or not config.keyboard.key_for(Action.ADJUST):
        return config
    return comfort.applied(ports.storage.preferences(), config)


class Tuning:
    def __init__(
        self, config: Config, options: Options, decoding: Decoding, agenda: Agenda, ports: Ports
    ) -> None:
        """`config` is as the file has it."""
        self._config, self._options, self._ports = config, options, ports
        self._decoding, self._agenda = decoding, agenda
        self._put_in_force(decoding.config)

    def switch_decoder(self, name: str) -> None:
        decoding, note = self._decoding, self._ports.monitor.note
        config = as_tuned(self._config, self._options, self._ports, name)
        if name == (kept := decoding.config.decoder.name):
            return
        if not self._agenda.calibration and lacks_model(config, decoding.profiles.in_force):
            note(f"{name} needs a calibration, so {kept} goes on. Press Calibrate first.")
            return
        note(f"The decoder is now {name}.")
        self._put_in_force(config)

    def adjust(self, how: str) -> None:
        memory, name = self._agenda.typing.keyboard.memory, self._decoding.config.decoder.name
        usual = self._config.with_decoder(name)
        memory.preferences = comfort.adjusted(memory.preferences, how, usual)
        self._ports.storage.keep_preferences(memory.preferences)
        self._put_in_force(as_tuned(self._config, self._options, self._ports, name))
        self._ports.monitor.note(f"Set by gaze: {self._agenda.typing.comfort}")

    def take(self, config: Config) -> None:
        """A carer's new settings. What they have set replaces the person's steps from it."""
        memory, name = self._agenda.typing.keyboard.memory, self._decoding.config.decoder.name
        old, self._config = self._config, config
        changed = {
            "dwell": old.decoder != config.decoder,
            "brightness": old.display.brightness != config.display.brightness,
            "volume": old.sound.volume != config.sound.volume,
        }
        steps: dict[str, Any] = {setting: 0 for setting, is_new in changed.items() if is_new}
        memory.preferences = replace(memory.preferences, **steps)
        self._ports.storage.keep_preferences(memory.preferences)
        self._put_in_force(as_tuned(config, self._options, self._ports, name))
        self._ports.monitor.note(f"Set by a carer: {self._agenda.typing.comfort}")

    def _put_in_force(self, config: Config) -> None:
        decoding, typing = self._decoding, self._agenda.typing
        before, decoding.config = decoding.config, config
        typing.gaze_shift_s, typing.comfort = config.typing_rest_s, comfort.in_words(config)
        self._ports.monitor.set(config=config)
        self._ports.output.set_volume(config.sound.volume)
        if config.display != before.display and decoding.run:
            decoding.run.note(brightness=config.display.brightness)
        # A recording must replay with the settings that it began with.
        if config.decoder != before.decoder and not self._agenda.collecting:
            self._ports.monitor.set_status("Decode", "starting")
            decoding.begin(decodes=True)
