"""`fvep-speller study FILE --rehearse N`: the whole study on virtual people, with no window."""

from argparse import Namespace
from functools import partial

from fvep_speller.config.study import load_study
from fvep_speller.offline.analysis.batch import in_parallel
from fvep_speller.offline.simulation.rehearsal import clear_rehearsals, rehearse
from fvep_speller.ui.cli.common import quoted, tell


def run(arguments: Namespace) -> None:
    study, count = load_study(arguments.config), arguments.rehearse
    clear_rehearsals(study, count)
    if count % len(study.orders):
        tell(f"The order of conditions is balanced only for a multiple of {len(study.orders)}.")
    minutes = in_parallel(partial(rehearse, study), range(1, count + 1), arguments.jobs, "person")
    folder = quoted(study.config.recordings)
    tell(
        f"Rehearsed on {count} virtual {'person' if count == 1 else 'people'}, "
        f"whose EEG is simulated and whose ratings are "
        f"random. A sitting takes up to {max(minutes):.0f} min, without the cap and the ratings.\n"
        f"Next: fvep-speller report {folder}\n      fvep-speller export {folder} --bids DIR"
    )
