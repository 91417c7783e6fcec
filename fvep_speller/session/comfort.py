"""Dwell (the shortest look that selects), brightness and volume, as the person sets them by gaze.

Each is kept as a number of steps away from the config's value, which a carer chose for this person.
So the limits move with that value, and no step leaves a keyboard that cannot be used to step back.

Studies and copy tasks keep to the config's values.
"""

from dataclasses import replace

from fvep_speller.decoding.shared.gaze import CUED_S
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.session.settings import SessionSettings

# What each step multiplies the config's value by.
FACTORS = {
    "dwell": {-2: 0.75, -1: 0.875, 0: 1.0, 1: 1.25, 2: 1.5, 3: 2.0},
    # Never more light than the config allows, which may be for safety.
    "brightness": {-3: 0.5, -2: 0.65, -1: 0.8, 0: 1.0},
    "volume": {-4: 0.25, -3: 0.35, -2: 0.5, -1: 0.7, 0: 1.0, 1: 1.4, 2: 2.0, 3: 2.8, 4: 4.0},
}
LONGEST_DWELL_S, LEAST_SHARE = 10.0, 0.05  # LEAST_SHARE is the lowest brightness and volume, of 1


def adjusted(preferences: Preferences, how: str, settings: SessionSettings) -> Preferences:
    """Return the preferences after a step such as "volume+", or after a reset if `how` is empty.

    A step that would change no value is not taken.
    """
    if not how:
        return replace(preferences, dwell=0, brightness=0, volume=0)
    name = how[:-1]
    steps = {name: _within(name, getattr(preferences, name)) + (1 if how[-1] == "+" else -1)}
    changed = replace(preferences, **steps)  # type: ignore[arg-type]
    return changed if _values(changed, settings) != _values(preferences, settings) else preferences


def applied(preferences: Preferences, settings: SessionSettings) -> SessionSettings:
    """Return the settings with the person's steps."""
    dwell_s, brightness, volume = _values(preferences, settings)
    decoder = settings.condition.decoder
    if preferences.dwell and dwell_s is not None:
        decoder = replace(decoder, given={**decoder.given, "shortest_s": dwell_s})
    condition = replace(settings.condition, decoder=decoder)
    brightness = brightness if preferences.brightness else settings.brightness
    return replace(settings, condition=condition, brightness=brightness, volume=volume)


def in_words(settings: SessionSettings) -> str:
    """Return the three values as one line for the screen."""
    dwell_s, brightness, volume = _values(Preferences(), settings)
    dwell = "–" if dwell_s is None else f"{dwell_s:g} s"
    return f"Dwell {dwell}  ·  Brightness {brightness:.0%}  ·  Volume {volume:.0%}"


def _values(
    preferences: Preferences, settings: SessionSettings
) -> tuple[float | None, float, float]:
    """Return the dwell in seconds (None if the decoder has none), the brightness and the volume."""
    dwell, brightness, volume = (
        factors[_within(name, getattr(preferences, name))] for name, factors in FACTORS.items()
    )
    dwell_s = settings.condition.decoder.shortest_s
    if dwell_s is not None and dwell != 1:
        least_s = min(dwell_s, 1.5 * CUED_S)  # or glances would count as choices
        dwell_s = round(min(max(max(dwell_s, CUED_S) * dwell, least_s), LONGEST_DWELL_S), 2)
    return (
        dwell_s,
        max(settings.brightness * brightness, LEAST_SHARE),
        min(max(settings.volume * volume, LEAST_SHARE), 1.0),
    )


def _within(name: str, steps: int) -> int:
    return min(max(steps, min(FACTORS[name])), max(FACTORS[name]))
