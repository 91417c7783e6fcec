"""Prints the tables of docs/figures.md that are from real EEG, and more. Plots go to build/.

The c-VEP recordings of Thielen and colleagues are fetched. The others are read from the folder that
FVEP_DATA names; a study that lacks its files says where they are. Those from itr on are the studies
of Lee 2006 and 2008, in simulation. The others take over an hour on one core.
"""

from benchmarks.arguments import chosen
from reproduction import (
    constants,
    cvep,
    data,
    error_rates,
    glances,
    light,
    papers,
    phases,
    prior,
    sentences,
    special_cases,
    ssvep,
    switches,
    trca,
)

STUDIES = {
    "sentences": sentences.sentences,
    "codes": cvep.codes,
    "labs": cvep.other_labs,
    "real-ica": cvep.real_ica,
    "flashes": cvep.flashes,
    "glances": glances.glances,
    "delays": cvep.delays,
    "error-rates": error_rates.error_rates,
    "constants": constants.constants,
    "special-cases": special_cases.special_cases,
    "prior": prior.rebuild,
    "ssvep": ssvep.ssvep,
    "closed-eyes": ssvep.closed_eyes,
    "phases": phases.phases,
    "trca": trca.whole_keyboard,
    "switches": switches.switches,
    "saccade-constants": switches.saccade_constants,
    "light-sensor": light.light_sensor,
    "itr": papers.itr,
    "independence": papers.independence,
    "copy": papers.copy_task,
    "epochs": papers.onset_and_offset,
    "ica": papers.with_and_without_ica,
    "noise": papers.noise,
}

lacking = []
for name in chosen("scripts/reproduce", __doc__, STUDIES):
    print(f"\n## {name}\n\n{STUDIES[name].__doc__.splitlines()[0]}\n", flush=True)
    try:
        rows = [[x if isinstance(x, str) else f"{x:.4g}" for x in row] for row in STUDIES[name]()]
    except data.Missing as missing:
        print(f"Not run. {missing}")
        lacking.append(name)
        continue
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("|", " | ".join(map(str.ljust, row, widths)), "|", flush=True)
raise SystemExit(f"\nNot run, for lack of data: {', '.join(lacking)}." if lacking else 0)
