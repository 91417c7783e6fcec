"""`fvep-speller evaluate`: decodes cued recordings, and prints accuracy, speed and bit rate."""

import json
from argparse import Namespace
from pathlib import Path

from fvep_speller.offline.analysis.batch import as_csv, for_each, load_input
from fvep_speller.offline.analysis.evaluate import Evaluation, evaluate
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

    def evaluate_file(path: Path) -> Evaluation:
        case = load_input(path, config, arguments.as_recorded)
        windows_s, epochs = dict(arguments.window), dict(arguments.epochs)
        return evaluate(case.recording, case.config, case.profile, windows_s, epochs)

    outcomes = for_each(arguments.recordings, evaluate_file, arguments.jobs)
    results = results_of(outcomes)
    total = Evaluation(results[0].keys)
    for result in results:
        total.add(result)
    for note in dict.fromkeys(total.notes):
        tell(note)
    print(json.dumps(total.summary()) if arguments.json else _tables(results, total))
    if arguments.csv:
        write_output(arguments.csv, as_csv(results))
    fail_if_any(outcomes)


def _tables(results: list[Evaluation], total: Evaluation) -> str:
    """Format one recording trial by trial, or several as a summary of each and of their total."""
    if len(results) == 1:
        return _table(total)
    parts = [f"{x.recording} ({x.subject})\n{_table(x, per_trial=False)}" for x in results]
    return "\n\n".join([*parts, f"All together\n{_table(total, per_trial=False)}"])


def _table(result: Evaluation, per_trial: bool = True) -> str:
    """Format a result's summary, after a row for each trial if `per_trial` is true."""
    summary, trials = result.summary(), result.trials
    lines = []
    if trials:
        if per_trial:
            lines.append(f"{'cue':<10}{'selected':<10}seconds")
            lines += [f"{t.cue:<10}{t.selected or '-':<10}{t.seconds:7.1f}" for t in trials]
        lines.append(
            f"Accuracy {summary['accuracy']:.1%} in {len(trials)} trials; "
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
