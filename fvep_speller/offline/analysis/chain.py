"""Tests each link from the electrodes to a typed key, on one short recording of a person.

The links are the electrodes, alpha with closed eyes, the frames, the light, the response to a plain
flash, and a few keys. `doctor --person` shows the `steps`, and names the first link that is broken.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import signal

from fvep_speller.config.model import Config
from fvep_speller.core import electrodes, light_patch, markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.verdict import LATE_PEAK_MS, USUAL_PEAK_MS
from fvep_speller.offline.analysis.checkup import (
    LIGHT_DELAY_S,
    LIGHT_SPREAD_S,
    Finding,
    Grade,
    check_stream,
)
from fvep_speller.offline.analysis.cleaned import CleanedEeg, clean
from fvep_speller.offline.analysis.light import patch_delays
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

OPEN_S, CLOSED_S, SETTLING_S = 12.0, 14.0, 2.0  # the last is left out at the start of each
FLASH_BLOCKS, FLASH_S = 3, 16.0
KEYS, KEY_S = 12, 4.0
ALPHA_HZ, LEAST_ALPHA_RISE = (7.5, 13.0), 1.5  # in power, from open to closed eyes
MOST_DROPPED = (0.01, 0.1)  # shares of frames, beyond which there is a note, and a failure
EPOCH_S = 0.9  # after a flash, in which its response is sought
LEAST_FLASH_Z = 4.5  # standard errors; it allows for the search over channels and times
CLOSED, OPEN = (markers.tag(markers.EYES, x) for x in ("closed", "open"))
NO_RESPONSE = "No response"
LINKS = ("electrodes", "alpha", "frames", "light", "flash response", "keys")


class Step(NamedTuple):
    """A scene, and for how long it shows. With `beeps`, a tone tells closed eyes that it begins."""

    scene: Scene
    seconds: float
    beeps: bool = False


class Curve(NamedTuple):
    """Lines for a plot, by their labels."""

    x_label: str
    y_label: str
    x: Floats
    lines: dict[str, Floats]


@dataclass(frozen=True)
class Link:
    """The result for one link. Its first finding is the gravest."""

    name: str
    findings: list[Finding] = field(default_factory=list)
    curve: Curve | None = None

    @property
    def grade(self) -> Grade:
        return max((x.grade for x in self.findings), key=list(Grade).index, default=Grade.OK)


def resting_steps() -> list[Step]:
    still = Scene(prompt="Sit still", body="Keep your eyes open, and look at these words.")
    soon = Scene(prompt="Next", body="At the tone, close your eyes. Open them at the next tone.")
    closed = Scene(prompt="Close your eyes", body="Open them at the tone.", markers=(CLOSED,))
    return [
        Step(replace(still, markers=(OPEN,)), OPEN_S),
        Step(soon, 4.0),
        Step(closed, CLOSED_S, True),
        Step(Scene(prompt="Open your eyes", markers=(OPEN,)), 2.0, True),
    ]


def flicker_steps(config: Config, rng: np.random.Generator) -> list[Step]:
    """Return blocks of a single flash, and then cued keys."""
    home = config.condition.targets.home
    cues = [*[markers.FLASH] * FLASH_BLOCKS, *config.flicker.to_cue(home, KEYS, rng)]
    steps = []
    for i, cue in enumerate(cues):
        is_flash, lead_s = cue == markers.FLASH, 3.0 if i in (0, FLASH_BLOCKS) else 1.0
        scene = Scene("flashes", prompt="Look at the dot")
        scene = scene if is_flash else Scene("keys", prompt=f"Look at {cue}", cue=cue)
        steps.append(Step(replace(scene, markers=(markers.tag(markers.CUE, cue),)), lead_s))
        steps.append(Step(replace(scene, flicker=True), FLASH_S if is_flash else KEY_S))
    return [*steps, Step(Scene(prompt="Thank you", markers=(markers.FREE,)), EPOCH_S + 1)]


def electrode_link(recording: Recording, config: Config) -> Link:
    findings = sorted(
        check_stream(recording, config, None), key=lambda x: -list(Grade).index(x.grade)
    )
    return Link("electrodes", findings)


def walk(recording: Recording, config: Config) -> list[Link]:
    """Return the links in order, as far as the recording lets them be tested."""
    links = [electrode_link(recording, config)]
    if links[0].grade is Grade.FAIL:
        return links
    data = clean(recording, config, None)
    flash, keys = _flash_link(recording, data), _key_link(recording, config)
    has_response = not flash.findings[0].text.startswith(NO_RESPONSE)
    links += [_alpha_link(recording, data), _frame_link(recording), _light_link(recording, config)]
    links += [flash, keys]
    # What a later link shows to work is not broken. One person in ten has hardly any alpha.
    proven = LINKS if keys.grade is Grade.OK else ("alpha",) if has_response else ()
    return [_lessened(link) if link.name in proven else link for link in links]


def first_broken(links: Sequence[Link]) -> Link | None:
    return next((link for link in links if link.grade is Grade.FAIL), None)


def conclusion(links: Sequence[Link]) -> str:
    if broken := first_broken(links):
        return f"The first broken link is the {broken.name}. {broken.findings[0].text}"
    return "No link is broken: this person's EEG follows the keys."


def _lessened(link: Link) -> Link:
    lessened = (replace(x, grade=Grade.NOTE) if x.grade is Grade.FAIL else x for x in link.findings)
    return replace(link, findings=list(lessened))


def _visual(data: CleanedEeg) -> list[int]:
    """Return the occipital channels that are mostly usable."""
    usable = data.signal.good.mean(axis=0) > 0.5
    return [i for i in electrodes.visual_channels(data.ch_names) if usable[i]]


def _alpha_link(recording: Recording, data: CleanedEeg) -> Link:
    spectra, channels = {}, _visual(data)
    for name, marker, seconds in (("open", OPEN, OPEN_S), ("closed", CLOSED, CLOSED_S)):
        begin_s = next(time_s for time_s, text in recording.markers if text == marker)
        part = data.signal.cut(to_samples(begin_s + SETTLING_S), to_samples(begin_s + seconds))
        values_uv = (part.eeg_uv * part.good)[:, channels]
        hz, power = signal.welch(values_uv, RATE_HZ, nperseg=RATE_HZ, axis=0, average="median")
        spectra[name] = power.mean(axis=1) + 1e-9
    band, shown = (hz >= ALPHA_HZ[0]) & (hz <= ALPHA_HZ[1]), (hz >= 2) & (hz <= 40)
    rise = spectra["closed"][band].sum() / spectra["open"][band].sum()
    text = f"With closed eyes, alpha at the back of the head has {rise:.1f} times its power"
    finding = Finding(Grade.OK, f"{text}.")
    if rise < LEAST_ALPHA_RISE:
        finding = Finding(
            Grade.FAIL,
            f"{text}, so this may not be EEG from there: check that the cap is on, that the "
            "channels' names match the leads, that the reference is connected, and that the "
            "amplifier is not sending a test signal.",
        )
    lines = {f"eyes {name}": 10 * np.log10(x[shown]) for name, x in spectra.items()}
    return Link("alpha", [finding], Curve("Hz", "dB µV²/Hz", hz[shown], lines))


def _frame_link(recording: Recording) -> Link:
    screen = recording.facts["screen"]
    share = screen["dropped"] / max(screen["frames"], 1)
    text = f"The screen ran at {screen['refresh_hz']:.4g} Hz, and dropped {share:.1%} of its frames"
    findings = [Finding(Grade.OK, f"{text}.")]
    if share > MOST_DROPPED[0]:
        advice = "close other programs, plug in the laptop, and check the graphics driver"
        grade = Grade.FAIL if share > MOST_DROPPED[1] else Grade.NOTE
        findings = [Finding(grade, f"{text}: {advice}.")]
    if not screen["timed"]:
        findings.append(Finding(Grade.NOTE, "There is no vertical sync: turn it on in the driver."))
    if screen.get("is_shrunk"):
        findings.append(
            Finding(Grade.NOTE, f"The window shrinks the keys to {screen['key_deg']}°.")
        )
    return Link("frames", findings)


def _light_link(recording: Recording, config: Config) -> Link:
    if not config.light_sensor.channel:
        return Link("light", [Finding(Grade.NOTE, "Not tested: the config has no `light_sensor`.")])
    try:
        light = patch_delays(recording, config.light_sensor.channel)
    except SpellerError as error:
        return Link("light", [Finding(Grade.FAIL, str(error))])
    if light is None:
        text = (
            f"The sensor sees no light in the {light_patch.STATE_S:g} s after a marker: fix it on "
            "the corner patch, and check its channel and that this is the screen that flashes."
        )
        return Link("light", [Finding(Grade.FAIL, text)])
    low_s, median_s, high_s = np.percentile(light.delays_s, [5, 50, 95])
    text = (
        f"The light follows its marker by {1000 * median_s:.0f} ms (5th to 95th percentile "
        f"{1000 * low_s:.0f} to {1000 * high_s:.0f})"
    )
    if median_s <= LIGHT_DELAY_S and high_s - low_s <= 2 * LIGHT_SPREAD_S:
        return Link("light", [Finding(Grade.OK, f"{text}.")])
    advice = "use vertical sync and a wired amplifier, and turn off the screen's picture processing"
    return Link("light", [Finding(Grade.FAIL, f"{text}, which is too late or uneven: {advice}.")])


def _flash_epochs(recording: Recording, data: CleanedEeg) -> Floats:
    """Return the occipital EEG after each flash, shape (flashes, samples, channels)."""
    channels, length = _visual(data), to_samples(EPOCH_S)
    onsets = (to_samples(t) for t, text in recording.markers if text == "onset/flash")
    parts = (data.signal.cut(at, at + length) for at in onsets)
    epochs = np.array([(x.eeg_uv * x.good)[:, channels] for x in parts])
    limit_uv = 4 * 1.48 * np.median(abs(epochs))  # against blinks and pops
    return np.asarray(epochs.clip(-limit_uv, limit_uv))


def _flash_link(recording: Recording, data: CleanedEeg) -> Link:
    """Average the EEG after the flashes, and find its clearest peak."""
    epochs = _flash_epochs(recording, data)
    mean_uv, count = epochs.mean(axis=0), len(epochs)
    z = abs(mean_uv) / (epochs.std(axis=(0, 1)) / np.sqrt(count) + 1e-9)
    at, channel = np.unravel_index(np.argmax(z), z.shape)
    name, times_ms = data.ch_names[_visual(data)[channel]], np.arange(len(z)) * 1000 / RATE_HZ
    curve = Curve("ms after the marker", f"µV at {name}", times_ms, {"": mean_uv[:, channel]})
    if z[at, channel] < LEAST_FLASH_Z:
        text = (
            f"{NO_RESPONSE} to {count} flashes stands out from the noise: dim the room, and check "
            "that the person sees the dot, wears their glasses, and that markers and EEG are on "
            "one clock."
        )
        return Link("flash response", [Finding(Grade.FAIL, text)], curve)
    text = (
        f"The response to {count} flashes peaks at {name}, {times_ms[at]:.0f} ms after the marker, "
        f"with {mean_uv[at, channel]:.1f} µV ({z[at, channel]:.0f} standard errors)"
    )
    if times_ms[at] <= LATE_PEAK_MS:
        return Link("flash response", [Finding(Grade.OK, f"{text}.")], curve)
    advice = (
        f"It is usually at {USUAL_PEAK_MS[0]} to {USUAL_PEAK_MS[1]} ms, so the screen or the "
        "amplifier adds too long a delay: use cables, and turn off any picture processing."
    )
    return Link("flash response", [Finding(Grade.FAIL, f"{text}. {advice}")], curve)


def _key_link(recording: Recording, config: Config) -> Link:
    """Calibrate on the cued keys alone, and judge by the held-out ones."""
    first_s = next(span.begin_s for span in recording.spans if span.is_trial)
    cued_s = max(t for t, text in recording.markers if t < first_s and text.startswith("cue/"))
    keys = replace(recording, markers=[x for x in recording.markers if x.time_s >= cued_s])
    try:
        profile = calibrate([keys], config.condition, compare=False)
    except SpellerError as error:
        return Link("keys", [Finding(Grade.FAIL, str(error))])
    details = [Finding(Grade.OK, x) for x in _details(profile.verdict)]
    score = profile.forecasts.get(config.decoder.name)
    if profile.responsive and score and score.right >= 0.5 * score.trials:
        text = f"{config.decoder.name} typed {score.right} of {score.trials} held-out keys."
        return Link("keys", [Finding(Grade.OK, text), *details])
    text = (
        "The EEG does not follow the cued keys well enough to type: make sure that the person "
        "looks at the middle of the marked key, make the keys larger or the screen closer, try "
        "another `paradigm`, or `layout: large` for eyes that do not reach."
    )
    return Link("keys", [Finding(Grade.FAIL, text), *details])


def _details(verdict: str) -> Iterator[str]:
    return (line for line in verdict.splitlines() if line.startswith(("Best key", "Delay")))
