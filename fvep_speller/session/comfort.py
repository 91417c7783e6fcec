"""Dwell, brightness and volume, as the person sets them by gaze.

Each is some steps away from the config's value, which a carer chose for this person. So the limits
move with it, and no step leaves them with a keyboard that they cannot use to step back.
"""

from dataclasses import replace

from fvep_speller.config.model import Config
from fvep_speller.decoding.shared.gaze import CUED_S
from fvep_speller.keyboard.memory import Preferences

FACTORS = {
    "dwell": {-2: 0.75, -1: 0.875, 0: 1.0, 1: 1.25, 2: 1.5, 3: 2.0},
    # Never more light than the config allows, which may be for safety.
    "brightness": {-3: 0.5, -2: 0.65, -1: 0.8, 0: 1.0},
    "volume": {-4: 0.25, -3: 0.35, -2: 0.5, -1: 0.7, 0: 1.0, 1: 1.4, 2: 2.0, 3: 2.8, 4: 4.0},
}
LONGEST_DWELL_S, LEAST_SHARE = 10.0, 0.05


def adjusted(preferences: Preferences, how: str, config: Config) -> Preferences:
    """`how` is a key's, such as `volume+`; empty for reset. A step that changes nothing is none."""
    if not how:
        return replace(preferences, dwell=0, brightness=0, volume=0)
    name = how[:-1]
    steps = {name: _within(name, getattr(preferences, name)) + (1 if how[-1] == "+" else -1)}
    changed = replace(preferences, **steps)  # type: ignore[arg-type]
    return changed if _values(changed, config) != _values(preferences, config) else preferences


def applied(preferences: Preferences, config: Config) -> Config:
    dwell_s, brightness, volume = _values(preferences, config)
    changes: dict[str, object] = {"sound": config.sound.model_copy(update={"volume": volume})}
    if preferences.brightness:
        changes["display"] = config.display.model_copy(update={"brightness": brightness})
    if preferences.dwell and dwell_s is not None:
        changes["decoder"] = config.decoder.model_copy(update={"shortest_s": dwell_s})
    return config.model_copy(update=changes)


def in_words(config: Config) -> str:
    dwell_s, brightness, volume = _values(Preferences(), config)
    dwell = "–" if dwell_s is None else f"{dwell_s:g} s"
    return f"Dwell {dwell}  ·  Brightness {brightness:.0%}  ·  Volume {volume:.0%}"


def _values(preferences: Preferences, config: Config) -> tuple[float | None, float, float]:
    """A decoder without `shortest_s` has no dwell."""
    dwell, brightness, volume = (
        factors[_within(name, getattr(preferences, name))] for name, factors in FACTORS.items()
    )
    dwell_s = getattr(config.decoder.settings, "shortest_s", None)
    if dwell_s is not None and dwell != 1:
        least_s = min(dwell_s, 1.5 * CUED_S)  # or glances would count as choices
        dwell_s = round(min(max(max(dwell_s, CUED_S) * dwell, least_s), LONGEST_DWELL_S), 2)
    return (
        dwell_s,
        max(config.display.brightness * brightness, LEAST_SHARE),
        min(max(config.sound.volume * volume, LEAST_SHARE), 1.0),
    )


def _within(name: str, steps: int) -> int:
    return min(max(steps, min(FACTORS[name])), max(FACTORS[name]))
