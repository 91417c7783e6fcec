"""`fvep-speller evaluate`: decodes cued recordings, and prints accuracy, speed and bit rate."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from fvep_speller.core.errors import SpellerError
from fvep_speller.offline.analysis.batch import for_each, load_input, recordings_in
from fvep_speller.offline.analysis.cohort import by_person, cohort_means, pooled
from fvep_speller.offline.analysis.evaluate import Evaluation, evaluate
from fvep_speller.offline.analysis.study_results import scored_recordings, study_people
from fvep_speller.offline.analysis.tables import as_csv
from fvep_speller.storage.study_files import people_in
from fvep_speller.ui.cli.common import (
    check_output,
    config_of,
    fail_if_any,
    results_of,
    tell,
    write_output,
)


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    if arguments.csv:
        check_output(arguments.csv, as_csv([]).rstrip())

    tasks = _tasks_of_study(arguments.recordings)

    def evaluate_file(path: Path) -> Evaluation:
        case = load_input(path, config, arguments.as_recorded or tasks is not None)
        windows_s, epochs = dict(arguments.window), dict(arguments.epochs)
        return evaluate(case.recording, case.config, case.profile, windows_s, epochs)

    outcomes = for_each(tasks or recordings_in(arguments.recordings), evaluate_file, arguments.jobs)
    results = results_of(outcomes)
    total = pooled(results)
    for note in dict.fromkeys(total.notes):
        tell(note)
    summary = total.summary() | cohort_means(results)
    summary["recordings"] = [x.summary()["recordings"][0] for x in results]
    print(json.dumps(summary) if arguments.json else _tables(results, total, summary))
    if arguments.csv:
        write_output(arguments.csv, as_csv(results))
    fail_if_any(outcomes)
    if others := sum(x.is_of_other_paradigm for x in results):
        raise SpellerError(
            f"{others} of {len(results)} recordings are of another paradigm than the config's, so "
            "these are not their scores: give their own config, or add --as-recorded."
        )


def _tasks_of_study(paths: list[Path]) -> list[Path] | None:
    """Return the recordings that a study's report scores, if this is its folder."""
    if len(paths) > 1 or not people_in(paths[0]):
        return None
    people, notes = study_people(paths[0])
    for note in ("This is a study: each completed task is decoded as it was recorded.", *notes):
        tell(note)
    found = [path for _, path in scored_recordings(people) if "-calibration" not in path.stem[-14:]]
    if not found:
        raise SpellerError(f"Nobody in {paths[0]} has completed a condition: name the recordings.")
    return found


def _tables(results: list[Evaluation], total: Evaluation, summary: dict[str, Any]) -> str:
    """Format one recording trial by trial, or several as a summary of each and of their total."""
    if len(results) == 1:
        trials = [f"{t.cue:<10}{t.selected or '-':<10}{t.seconds:7.1f}" for t in total.trials]
        head = [f"{'cue':<10}{'selected':<10}seconds"] if trials else []
        return "\n".join([*head, *trials, _table(total, summary)])
    parts = [f"{x.recording} ({x.subject})\n{_table(x, x.summary())}" for x in results]
    for name in dict.fromkeys(filter(None, (x.circumstances.condition for x in results))):
        own = [x for x in results if x.circumstances.condition == name]
        means = (together := pooled(own)).summary() | cohort_means(own)
        parts.append(f"The condition {name}, as the mean over people\n{_table(together, means)}")
    groups = len(by_person(results))
    title = f"All together{f', as the mean of {groups} people or conditions' * (groups > 1)}"
    return "\n\n".join([*parts, f"{title}\n{_table(total, summary)}"])


def _table(result: Evaluation, summary: dict[str, Any]) -> str:
    trials, lines = result.trials, []
    if trials:
        lines.append(
            f"Accuracy {summary['accuracy']:.1%} in {len(trials)} trial{'s' * (len(trials) > 1)}; "
            f"{summary['seconds_per_selection']:.1f} s a selection, with 1 s of gaze shift; "
            f"{summary['itr_bits_per_min']:.1f} bits/min."
        )
        for field, unit in (("by_window", "s"), ("by_epochs", "epochs")):
            for amount in getattr(trials[0], field):
                right = sum(getattr(trial, field)[amount] == trial.cue for trial in trials)
                lines.append(f"Best key from the first {amount} {unit}: {right / len(trials):.1%}.")
    else:
        typed = " ".join(selection.key for selection in result.selections) or "none"
        lines.append(f"No key was cued. Selections: {typed}")
    if result.rest_minutes:
        lines.append(
            f"{result.false_selections} false selections in {result.rest_minutes:.1f} min of rest."
        )
    return "\n".join(lines)
