"""Describe what was read from a recording file, for `doctor`: its channels, gaps and events."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis.checkup import Finding, Grade
from fvep_speller.preprocessing.channels import column_names, join_names, pick_channels
from fvep_speller.preprocessing.clock import SampleClock

# These markers are counted by kind. In full they would reveal what was typed, or fill the screen.
_BY_KIND = (
    markers.ONSET, markers.OFFSET, markers.SELECT, markers.WORDS, markers.PRIOR, markers.LINE,
    markers.FREQUENCIES, markers.PHASES,
)  # fmt: skip
MOST_LISTED = 40  # channels or events named in one finding


def describe_contents(recording: Recording, config: Config) -> Iterator[Finding]:
    """Yield findings on the recording's length, channels, gaps and events."""
    stream, count = recording.stream, len(recording.samples)
    maker = f", as {recording.facts['format']} writes it" if "format" in recording.facts else ""
    yield Finding(
        Grade.OK,
        f"{recording.name}{maker}: {count} samples at {stream.rate_hz:g} Hz, which is "
        f"{count / max(stream.rate_hz, 1):.1f} s.",
    )
    yield from _channels(recording, config)
    yield _gaps(recording)
    counts = Counter[str]()
    for _, text in recording.markers:
        kind = markers.split(text)[0]
        counts[f"{kind}/…" if kind in _BY_KIND else text] += 1
    events = [f"{name[:40]!r} × {times}" for name, times in counts.most_common()]
    if events:
        yield Finding(Grade.OK, f"Events: {join_names(events, MOST_LISTED)}.")
    else:
        yield Finding(
            Grade.NOTE, "There are no events. If a channel holds them, name it under eeg.triggers."
        )


def _channels(recording: Recording, config: Config) -> Iterator[Finding]:
    stream, eeg = recording.stream, config.eeg
    try:
        picks = pick_channels(stream, eeg.channels, eeg.labels, visual=False, most=None)
    except SpellerError:  # the check of the electrodes says why
        yield Finding(Grade.NOTE, f"Channels: {join_names(column_names(stream), MOST_LISTED)}.")
        return
    units = {stream.units[i] or "no stated unit" for i in picks.columns if i is not None}
    text = f"{len(picks.ch_names)} EEG channels, in {' and '.join(sorted(units))}"
    yield Finding(Grade.OK, f"{text}: {join_names(picks.ch_names, MOST_LISTED)}.")
    if others := [x for i, x in enumerate(column_names(stream)) if i not in picks.columns]:
        yield Finding(Grade.OK, f"{len(others)} other channels: {join_names(others, MOST_LISTED)}.")


def _gaps(recording: Recording) -> Finding:
    clock = SampleClock(max(recording.stream.rate_hz, 10))
    runs = clock.fit_whole(recording.stamps_s)
    # (length, end) of each gap, in seconds; the end counts from the first sample.
    gaps = [(x.lost * clock.period_s, x.times_s[0] - runs[0].times_s[0]) for x in runs if x.lost]
    if not gaps:
        return Finding(Grade.OK, "There are no gaps.")
    places = [f"{length_s:.3g} s at {end_s - length_s:.1f} s" for length_s, end_s in gaps]
    total_s = np.sum(gaps, axis=0)[0]
    return Finding(
        Grade.NOTE, f"{len(gaps)} gaps, of {total_s:.3g} s in all: {join_names(places)}."
    )
