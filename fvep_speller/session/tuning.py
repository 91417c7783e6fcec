"""Changes of settings in a running session, by a carer or by the person's gaze.

The decoder, dwell, brightness and volume change at once. Another paradigm, layout, or list of
phrases or words needs a new keyboard, which is built in the background while nothing flickers.

Dwell is the shortest look that selects. The person's steps are their own changes to dwell,
brightness and volume; tuned settings are the config's with those steps applied. A profile is the
person's calibration: the fitted models. The monitor is the operator's window.
"""

from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.session import comfort
from fvep_speller.session.alarm import Outage
from fvep_speller.session.keyboards import own_keyboard
from fvep_speller.session.settings import Options, SessionSettings
from fvep_speller.session.tasks.base import TaskContext
from fvep_speller.session.tasks.stack import TaskStack

CHANGING = Outage(OutageCause.PROGRAM, "The keyboard is being changed. Your text is kept.")


class NewSettings(NamedTuple):
    """A carer's request to go on with other settings."""

    settings: SessionSettings
    profile: Profile | None = None  # loaded from `settings.profile`, if that path has changed


def as_tuned(
    settings: SessionSettings, options: Options, preferences: Preferences, decoder: str
) -> SessionSettings:
    """Return the settings with that decoder and, in daily use, with the person's own steps."""
    settings = settings.with_decoder(decoder)
    if options.is_daily and settings.layout.key_for(Action.ADJUST):
        return comfort.applied(preferences, settings)
    return settings


class Tuning:
    """Puts changed settings in force. `given` are those that the config has."""

    def __init__(self, given: SessionSettings, context: TaskContext, tasks: TaskStack) -> None:
        self.given, self._context, self._tasks = given, context, tasks
        self._runs, self._ports = context.runs, context.ports
        self._wanted: NewSettings | None = None  # until their keyboard is in use
        self._keyboard: Future[OnScreenKeyboard] | None = None  # that is being built for them
        self._show(context.settings)

    @property
    def outage(self) -> Outage | None:
        return CHANGING if self._keyboard else None

    def switch_decoder(self, name: str) -> None:
        """Go on with another decoder of the paradigm, if the profile lets it type."""
        context, kept = self._context, self.decoder
        if name == kept or name not in context.condition.compatible_decoders:
            return
        settings = self._tuned(name)
        is_calibrating = self._tasks.cued_task == "calibration"
        if not is_calibrating and not context.profiles.can_type(settings.condition):
            context.note(f"{name} needs a calibration, so {kept} goes on. Press Calibrate first.")
            return
        context.note(f"The decoder is now {name}.")
        self._put_in_force(settings)

    def adjust(self, how: str) -> None:
        """Take a step that the person asked for; `how` is as in `comfort.adjusted`."""
        usual = self.given.with_decoder(self.decoder)
        self._keep(comfort.adjusted(self._tasks.keyboard.preferences, how, usual))
        self._put_in_force(self._tuned(self.decoder))
        self._context.note(f"Set by gaze: {comfort.in_words(self._runs.settings)}")

    def ask(self, wanted: NewSettings) -> None:
        """Take a carer's settings: at once, or by `advance` if they need a new keyboard."""
        if self._wanted and self._wanted.settings.profile == wanted.settings.profile:
            wanted = wanted._replace(profile=self._wanted.profile)  # only the first request has it
        self._wanted, self._keyboard = None, None
        if _keyboard_of(wanted.settings) == _keyboard_of(self.given):
            self._put_in_force(self._take(wanted.settings))
        else:
            self._wanted = wanted

    def advance(self, now_s: float) -> bool:
        """Go on with a change of keyboard, and return whether the new one has just come into use.

        It waits for the end of a study or a copy, and for a key that is on its way to the screen.
        """
        wanted, tasks, storage = self._wanted, self._tasks, self._ports.storage
        if not wanted or tasks.assigned or tasks.chosen:
            return False
        if not self._keyboard:
            known = (storage.finished_lines(), tasks.keyboard.preferences)
            self._keyboard = self._ports.compute(partial(own_keyboard, wanted.settings, *known))
        if not self._keyboard.done():
            return False
        built, self._wanted, self._keyboard = self._keyboard, None, None
        self._change_keyboard(wanted, built.result(), now_s)
        return True

    @property
    def decoder(self) -> str:
        return self._context.condition.decoder.name

    def _change_keyboard(
        self, wanted: NewSettings, keyboard: OnScreenKeyboard, now_s: float
    ) -> None:
        context, profiles = self._context, self._context.profiles
        self._runs.end()
        if is_other := wanted.settings.profile != self.given.profile:
            profiles.save(now_s, at_once=True)
        profiles.condition = wanted.settings.condition
        if is_other:
            self._ports.storage.use_profile_of(wanted.settings)
            profiles.change_to(wanted.profile)
        could_call = self.given.layout.key_for(Action.HELP)
        self._tasks.change_keyboard(keyboard)
        self._show(self._take(wanted.settings))
        context.note(
            f"The keyboard has changed. It has {len(keyboard.layout.keys)} keys, with paradigm "
            f"{context.condition.paradigm.name} and decoder {self.decoder}."
        )
        if could_call and not keyboard.layout.key_for(Action.HELP):
            context.note("This layout has no HELP key, so the person can no longer call.")
        self._ports.display.configure(context.settings)
        self._tasks.begin_anew()

    def _take(self, new: SessionSettings) -> SessionSettings:
        """Make these the given settings, and return them as tuned.

        For each value that the carer has changed, the person's steps are reset to 0.
        """
        old, self.given = self.given, new
        was, now = old.condition, new.condition
        changed = {
            "dwell": was.decoder != now.decoder,
            "brightness": old.brightness != new.brightness,
            "volume": old.volume != new.volume,
        }
        steps: dict[str, Any] = {setting: 0 for setting, is_new in changed.items() if is_new}
        self._keep(replace(self._tasks.keyboard.preferences, **steps))
        # A decoder that was chosen in the monitor stays, unless the config now names another.
        stays = was.decoder.name == now.decoder.name and self.decoder in now.compatible_decoders
        settings = self._tuned(self.decoder if stays else now.decoder.name)
        self._context.note(f"Set by a carer: {comfort.in_words(settings)}")
        return settings

    def _keep(self, preferences: Preferences) -> None:
        self._tasks.keyboard.preferences = preferences
        self._ports.storage.keep_preferences(preferences)

    def _tuned(self, decoder: str) -> SessionSettings:
        preferences = self._ports.storage.preferences()
        return as_tuned(self.given, self._context.options, preferences, decoder)

    def _show(self, settings: SessionSettings) -> None:
        self._runs.settings = settings
        self._ports.monitor.show_settings(settings)
        self._ports.output.set_volume(settings.volume)

    def _put_in_force(self, settings: SessionSettings) -> None:
        before = self._runs.settings
        self._show(settings)
        if settings.brightness != before.brightness:
            self._runs.note(brightness=settings.brightness)
        # A recording must replay with the settings that it began with, so a new one begins.
        if settings.condition != before.condition and not self._tasks.cued_task:
            self._ports.monitor.set_status("Decode", "starting")
            self._runs.begin()


def _keyboard_of(settings: SessionSettings) -> tuple[Any, ...]:
    """Return the settings that cannot change without a new keyboard."""
    condition = settings.condition
    flicker = (condition.paradigm, condition.decoder.name, condition.is_calibrated)
    return (*flicker, settings.profile, settings.layout, settings.words, settings.capitals)
