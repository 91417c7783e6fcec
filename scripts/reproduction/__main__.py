"""Reruns the papers' studies on the virtual person. Nothing here is tuned to match them."""

import argparse

from reproduction import studies

STUDIES = {
    "itr": studies.itr,
    "independence": studies.independence,
    "copy": studies.copy_task,
    "epochs": studies.onset_and_offset,
    "ica": studies.with_and_without_ica,
    "noise": studies.noise,
}

parser = argparse.ArgumentParser(prog="scripts/reproduce", description=__doc__)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(STUDIES)}; default: all")
names = parser.parse_args().names or list(STUDIES)
if unknown := set(names) - set(STUDIES):
    parser.error(f"no such study: {', '.join(unknown)}")
for name in names:
    print(f"\n{STUDIES[name].__doc__.splitlines()[0]}\n")
    rows = [[x if isinstance(x, str) else f"{x:.4g}" for x in row] for row in STUDIES[name]()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *cells in rows:
        print(first.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ", flush=True)
