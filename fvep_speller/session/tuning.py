"""Changes of settings in a running session, by a carer or by the person's gaze.

The decoder, dwell, brightness and volume change at once. Another paradigm, layout, or list of
phrases or words needs a new keyboard, which is built in the background while nothing flickers.

Dwell is the shortest look that selects. The person's steps are their own changes to dwell,
brightness and volume; tuned settings are the config's with those steps applied. A profile is the
person's calibration: the fitted models. The monitor is the operator's window.
"""

from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.decoding.engine.core import as_waker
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


class NewKeyboard(NamedTuple):
    """A carer's request to change to `letters`, `large` or `yes-no`."""

    name: str


def as_tuned(
    settings: SessionSettings, options: Options, preferences: Preferences, decoder: str
) -> SessionSettings:
    """Return the settings with that decoder and, in daily use, all that the person has set."""
    if (
        options.is_daily
        and preferences.language
        and preferences.language == settings.second_language
    ):
        settings = settings.in_second_language()
    if options.is_daily and preferences.keyboard and preferences.instead_of == settings.keyboard:
        with suppress(SpellerError):  # the config has changed, and no longer allows it
            settings = settings.with_keyboard(preferences.keyboard)
    if not settings.condition.targets.are_placed:  # large targets have a decoder of their own
        settings = settings.with_decoder(decoder)
    if options.is_daily and any(map(settings.layout.key_for, (Action.ADJUST, Action.USE))):
        return comfort.applied(preferences, settings)
    return settings


class Tuning:
    """Puts changed settings in force.

    `given` are those that the config has, and `decoder` is the one chosen for ordinary keys.
    """

    def __init__(
        self, given: SessionSettings, decoder: str, context: TaskContext, tasks: TaskStack
    ) -> None:
        self.given, self.decoder, self._context, self._tasks = given, decoder, context, tasks
        self._runs, self._ports = context.runs, context.ports
        self._wanted: NewSettings | None = None  # until their keyboard is in use
        self._keyboard: Future[OnScreenKeyboard] | None = None  # that is being built for them
        self._show(context.settings)
        if (keyboard := context.settings.keyboard) != given.keyboard:
            context.note(f"The keyboard is `{keyboard}`, as it was last set.")
        if context.settings.layout != given.layout or keyboard != given.keyboard:
            self._ports.display.configure(context.settings)

    @property
    def outage(self) -> Outage | None:
        return CHANGING if self._keyboard else None

    def switch_decoder(self, name: str) -> None:
        """Go on with another decoder of the paradigm, if the profile lets it type."""
        context, kept = self._context, self.decoder
        if name == kept or name not in context.condition.compatible_decoders:
            return
        if context.condition.targets.are_placed:
            context.note(f"Large targets need {context.condition.decoder.name}, which goes on.")
            return
        settings = self._tuned(name)
        is_calibrating = self._tasks.cued_task == "calibration"
        if not is_calibrating and not context.profiles.can_type(settings.condition):
            context.note(f"{name} needs a calibration, so {kept} goes on. Press Calibrate first.")
            return
        context.note(f"The decoder is now {name}.")
        self.decoder = name
        self._put_in_force(settings)

    def use_keyboard(self, name: str) -> None:
        """Change to `letters`, `large` or `yes-no` by `advance`, also for later sessions."""
        context = self._context
        if not context.options.is_daily or (name == context.settings.keyboard and not self._wanted):
            return
        try:
            condition = self.given.with_keyboard(name).condition
        except SpellerError as error:
            context.note(str(error))
            return
        surest, can_type = as_waker(condition), context.profiles.can_type
        if not can_type(condition.with_decoder(self.decoder)) and can_type(surest):
            self.decoder = surest.decoder.name  # or the person would be left with a calibration
        preferences = self._tasks.keyboard.preferences
        self._keep(replace(preferences, keyboard=name, instead_of=self.given.keyboard))
        self._wanted, self._keyboard = self._wanted or NewSettings(self.given), None

    def change_language(self) -> None:
        """Change to the other of the config's two languages by `advance`, also for later days."""
        if self._context.options.is_daily and (other := self._context.settings.second_language):
            self._keep(replace(self._tasks.keyboard.preferences, language=other))
            self._wanted, self._keyboard = self._wanted or NewSettings(self.given), None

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
        is_same = self._as_used(wanted.settings).layout == self._context.settings.layout
        if is_same and _keyboard_of(wanted.settings) == _keyboard_of(self.given):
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
            own = tasks.keyboard
            known = (storage.finished_lines(), own.preferences, dict(own.documents.texts))
            settings = self._as_used(wanted.settings)
            self._keyboard = self._ports.compute(partial(own_keyboard, settings, *known))
        if not self._keyboard.done():
            return False
        built, self._wanted, self._keyboard = self._keyboard, None, None
        self._change_keyboard(wanted, built.result(), now_s)
        return True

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
        could_call = context.settings.layout.key_for(Action.HELP)
        self._tasks.change_keyboard(keyboard)
        if wanted.settings is self.given:
            self._show(self._tuned(self.decoder))
            now = context.settings
            language = f", in '{now.language.code}'" if now.second_language else ""
            context.note(f"The keyboard is now `{now.keyboard}`{language}.")
        else:
            self._show(self._take(wanted.settings))
            context.note(
                f"The keyboard has changed. It has {len(keyboard.layout.keys)} keys, with paradigm "
                f"{context.condition.paradigm.name} and decoder {context.condition.decoder.name}."
            )
        profiles.condition = context.condition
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
        self.decoder = self.decoder if stays else now.decoder.name
        settings = self._tuned(self.decoder)
        self._context.note(f"Set by a carer: {comfort.in_words(settings)}")
        return settings

    def _keep(self, preferences: Preferences) -> None:
        self._tasks.keyboard.preferences = preferences
        self._ports.storage.keep_preferences(preferences)

    def _tuned(self, decoder: str) -> SessionSettings:
        preferences = self._ports.storage.preferences()
        return as_tuned(self.given, self._context.options, preferences, decoder)

    def _as_used(self, given: SessionSettings) -> SessionSettings:
        """Return other given settings with the keyboard that the person would have under them."""
        preferences = self._ports.storage.preferences()
        return as_tuned(given, self._context.options, preferences, given.condition.decoder.name)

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
