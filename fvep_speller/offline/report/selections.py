"""The report's sections on typing: the scores, a confusion matrix, and all decoders compared."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.scoring import GAZE_SHIFT_S
from fvep_speller.offline.analysis.batch import AnalysisInput
from fvep_speller.offline.analysis.cleaned import live_selections
from fvep_speller.offline.analysis.evaluate import Evaluation, evaluate
from fvep_speller.offline.report.parts import ReportSection, ReportTable, new_figure, picture
from fvep_speller.offline.transcript import Transcript

MISSED = "·"  # shown for a trial in which nothing was typed
HEAD = (
    "Trials",
    "Accuracy",
    "Seconds per selection",
    "Bits per minute",
    "Minutes of rest",
    "False selections per minute",
)
FORMATS = ("{:.0f}", "{:.1%}", "{:.2f}", "{:.1f}", "{:.1f}", "{:.2f}")  # each column's format


@dataclass(frozen=True)
class ScoreRow:
    """A recording's scores, as one row of a table."""

    values: tuple[float | None, ...]  # one for each column of HEAD; None if not measured

    @classmethod
    def of(cls, result: Evaluation) -> "ScoreRow":
        summary, rest = result.summary(), result.rest_minutes
        rates = [summary[x] for x in ("accuracy", "seconds_per_selection", "itr_bits_per_min")]
        false_rate = result.false_selections / rest if rest else None
        return cls((len(result.trials), *rates, rest or None, false_rate))

    @property
    def cells(self) -> list[str]:
        pairs = zip(self.values, FORMATS, strict=True)
        return ["–" if x is None else form.format(x) for x, form in pairs]


def typing_section(case: AnalysisInput, result: Evaluation) -> ReportSection:
    """Report accuracy, speed and false selections, and show what was cued and typed."""
    trials, summary, sentences = result.trials, result.summary(), []
    if training := case.recording.facts.get("result"):
        return ReportSection("Training", str(training))
    if trials:
        unit = "target" if case.config.condition.targets.are_placed else case.config.flicker.unit
        right = sum(trial.selected == trial.cue for trial in trials)
        missed = sum(trial.selected is None for trial in trials)
        sentences.append(
            f"Of {len(trials)} cued {unit}s, "
            f"{result.decoder} got {right} right "
            f"({summary['accuracy']:.1%}) and {len(trials) - right - missed} wrong, and typed "
            f"nothing for {missed} ({MISSED}). The command transfer interval was "
            f"{summary['seconds_per_selection']:.2f} s, with {GAZE_SHIFT_S:g} s to shift the gaze, "
            f"and the information transfer rate {summary['itr_bits_per_min']:.1f} bits/min."
        )
    else:
        sentences.append("No key was cued, so there is no accuracy.")
    if result.rest_minutes:
        sentences.append(
            f"There were {result.false_selections} false selections in "
            f"{result.rest_minutes:.1f} min of rest."
        )
    else:
        sentences.append("There was no rest, so false selections were not measured.")
    rows = []
    if live := live_selections(case.recording):
        transcript = Transcript(case.recording, case.config, as_typed=True)
        transcript.advance(np.inf)
        if calls := sum(key == "help" for key in live.values()):
            rows.append(["Calls for help", str(calls)])
        rows.append(["Typed live", " ↵ ".join(transcript.lines)])
    typed = [(trial.cue, trial.selected or MISSED) for trial in trials]
    tables = [ReportTable((), rows)] if rows else []
    return ReportSection("Typing", " ".join(sentences), (), tables, typed)


def confusion_section(result: Evaluation, keys: Sequence[str]) -> Iterator[ReportSection]:
    """Yield the confusion matrix of cued against typed keys, if there are trials."""
    if not result.trials:
        return
    seen = {name for trial in result.trials for name in (trial.cue, trial.selected)}
    names = [name for name in dict.fromkeys(keys) if name in seen]
    counts = np.zeros((len(names), len(names) + 1), int)
    for trial in result.trials:
        counts[names.index(trial.cue), names.index(trial.selected) if trial.selected else -1] += 1
    figure = new_figure(min(1.4 + 0.25 * len(names), 8))
    axes = figure.subplots()
    axes.imshow(counts, "Blues", vmin=0, vmax=1.8 * counts.max())
    for row, column in np.argwhere(counts):
        axes.text(column, row, str(counts[row, column]), ha="center", va="center", size=8)
    columns = [name[:12] for name in (*names, "nothing")]
    axes.set_xticks(range(len(columns)), columns, rotation=90)
    axes.set_yticks(range(len(names)), columns[:-1])
    axes.set(xlabel="typed", ylabel="cued")
    pictures = [picture(figure, f"Trials, with {result.decoder}.")]
    yield ReportSection("Confusions", "Off the diagonal are the errors.", pictures)


def decoders_section(case: AnalysisInput, own: Evaluation) -> Iterator[ReportSection]:
    """Yield a table of each suitable decoder's scores. `own` holds the configured decoder's."""
    if not own.trials and not own.rest_minutes:
        return
    if case.config.condition.targets.are_placed:  # large targets have one decoder
        return
    rows = []
    for name in case.config.condition.compatible_decoders:
        try:
            config = case.config.with_decoder(name)
            result = own if name == own.decoder else evaluate(case.recording, config, case.profile)
            rows.append([name, *ScoreRow.of(result).cells])
        except SpellerError:
            rows.append([name, "not calibrated", *[""] * (len(HEAD) - 1)])
    text = "Each with the same profile. One that needs longer than a trial lasts types nothing."
    if live_selections(case.recording):
        text += " These trials ended when the live decoder typed, which cuts a slower one short."
    table = ReportTable(("Decoder", *HEAD), rows)
    yield ReportSection("Every decoder on the same data", text, tables=[table])
