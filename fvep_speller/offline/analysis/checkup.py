"""Check an EEG stream's rate, jitter, lost samples, and electrode contact or photodiode delay.

Each check gives a `Finding` that says what to do about a problem. The `doctor` command, the checks
before a session and the HTML report show these findings.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import SignalFault
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis.light import measure_light_delay
from fvep_speller.preprocessing.channels import column_names, find_column, join_names
from fvep_speller.preprocessing.clock import SampleClock
from fvep_speller.preprocessing.front_end import count_blank
from fvep_speller.preprocessing.quality import ContactState

# The limits beyond which a check gives advice.
RATE_TOLERANCE = 0.01  # of the declared sampling rate against the measured one
JITTER_S = 0.05  # of the timestamps' typical largest lateness
LIGHT_SPREAD_S = 0.02  # from the 5th to the 95th percentile; beyond it the peaks smear
LIGHT_DELAY_S = 0.3  # the median from marker to light
_REMEDIES = {
    ContactState.HUM: "add gel, and move the leads away from power cables",
    ContactState.NOISY: "reseat and add gel",
    ContactState.FLAT: "check the lead, or leave it out of eeg.channels",
    ContactState.RAILED: "it has no contact: reseat and add gel",
    ContactState.MISSING: "check the lead, or leave it out of eeg.channels",
}


class Grade(StrEnum):
    """How serious a finding is."""

    OK = "ok"
    NOTE = "note"  # worth improving, but typing works
    FAIL = "FAIL"


@dataclass(frozen=True)
class Finding:
    """The result of one check, as a line of text for the user."""

    grade: Grade
    text: str

    def __str__(self) -> str:
        return f"{self.grade:<5} {self.text}"


def ok_or_note(good: bool, text: str, advice: str) -> Finding:
    """Return an OK finding if `good`, and else a NOTE with the advice appended."""
    return Finding(Grade.OK, f"{text}.") if good else Finding(Grade.NOTE, f"{text}: {advice}.")


def check_stream(recording: Recording, config: Config, photodiode: str | None) -> Iterator[Finding]:
    """Yield findings on the stream's timing, then on its electrodes or its photodiode.

    `photodiode` names the photodiode's channel. "" searches all channels for it, and None checks
    the electrodes instead.
    """
    stream, clock = recording.stream, SampleClock(max(recording.stream.rate_hz, 10))
    runs = clock.fit_whole(recording.stamps_s)
    times_s, rate_hz = np.concatenate([run.times_s for run in runs]), 1 / clock.period_s
    yield from (Finding(Grade.NOTE, note) for note in recording.notes)
    yield ok_or_note(
        abs(stream.rate_hz / rate_hz - 1) < RATE_TOLERANCE,
        f"Stream '{stream.name}' runs at {rate_hz:.2f} Hz and declares {stream.rate_hz:g} Hz",
        "the measured rate is used, but check the amplifier's settings",
    )
    yield ok_or_note(
        clock.spread_s < JITTER_S,
        f"Jitter: stamps come up to {1000 * clock.spread_s:.0f} ms late",
        "they are evened out, but a cable or a closer receiver would be better",
    )
    lost = clock.lost_samples + count_blank(recording.samples)
    yield ok_or_note(
        lost < 0.005 * len(times_s) and not clock.jumps,  # under 0.5% lost
        f"{lost} of {len(times_s) + clock.lost_samples} samples lost, "
        f"{clock.jumps} jumps of the clock",
        "gaps are left out of the evidence; move the receiver closer and close other programs",
    )
    if photodiode is None:
        yield from _check_contacts(recording, config)
    else:
        yield from _check_light(recording, times_s, photodiode)


def _check_contacts(recording: Recording, config: Config) -> Iterator[Finding]:
    """Replay the EEG, and report each electrode's most common state and any lasting fault."""
    try:
        engine = Engine(config.condition, recording.stream, None, decodes=False)
    except SpellerError as error:
        yield Finding(Grade.FAIL, str(error))
        return
    ch_names, cause = engine.front_end.picks.ch_names, None
    # Count, over chunks of 0.5 s, each channel's states and the fault in force (None is no fault).
    seen, causes = [Counter[ContactState]() for _ in ch_names], Counter[str | None]()
    for _, samples, stamps_s in recording.chunks(0.5):
        for event in engine.feed(samples, stamps_s):
            cause = event.cause if isinstance(event, SignalFault) else cause
        causes[cause] += 1
        for counter, contact in zip(seen, engine.front_end.contacts, strict=False):
            counter[contact.state] += 1
    # The note on the declared rate is left out, since `check_stream` reports the rate.
    yield from (Finding(Grade.NOTE, x) for x in engine.front_end.notes if "declares" not in x)
    if not any(seen):
        yield Finding(
            Grade.FAIL, "There is too little EEG to judge the electrodes: give 4 s or more."
        )
        return
    states = [counter.most_common(1)[0][0] if counter else ContactState.MISSING for counter in seen]
    for state in ContactState:
        if names := [name for name, x in zip(ch_names, states, strict=True) if x is state]:
            text = f"Electrodes, {state}: {join_names(names)}"
            yield ok_or_note(state is ContactState.GOOD, text, _REMEDIES.get(state, ""))
    if cause := causes.most_common(1)[0][0]:
        yield Finding(Grade.FAIL, cause)


def _check_light(recording: Recording, times_s: Floats, channel: str) -> Iterator[Finding]:
    """Report the delay from marker to light. `times_s` are the dejittered times of the samples."""
    names = column_names(recording.stream)
    columns = [find_column(channel, names, "--photodiode")] if channel else range(len(names))
    light = measure_light_delay(recording.samples, times_s, recording.markers, list(columns))
    if light is None:
        yield Finding(
            Grade.FAIL,
            "No channel follows the light after any marker: hold the photodiode "
            "flat on the square, shade it from the room, and check its channel.",
        )
        return
    text = f"The light follows the marker {light.marker[:40]!r}."
    if light.other_markers:
        others = join_names(light.other_markers)
        text += f" It follows {others} too; `events: {{NAME: onset/flash}}` chooses."
    yield Finding(Grade.NOTE if light.other_markers else Grade.OK, text)
    # pyxdf fits a line through the timestamps, and so counts their mean lateness as delay.
    since_s = times_s - times_s[0]
    line = np.polyfit(since_s, recording.stamps_s - times_s, 1)
    lateness_s = np.polyval(line, light.flashes_s - times_s[0])
    yield Finding(
        Grade.OK,
        f"Marker to light on channel {names[light.column]}: {_spread(light.delays_s + lateness_s)} "
        f"in {len(light.delays_s)} flashes, with the stamps evened out as pyxdf does.",
    )
    low_s, median_s, high_s = np.percentile(light.delays_s, [5, 50, 95])
    yield ok_or_note(
        median_s <= LIGHT_DELAY_S and high_s - low_s <= LIGHT_SPREAD_S,
        f"As the speller times the samples: {_spread(light.delays_s)}",
        "it should be even and under 300 ms; use vertical sync and a wired amplifier, and turn "
        "off the screen's picture processing",
    )


def _spread(delays_s: Floats) -> str:
    low, median, high = 1000 * np.percentile(delays_s, [5, 50, 95])
    return f"median {median:.0f} ms (5th to 95th percentile {low:.0f} to {high:.0f})"
