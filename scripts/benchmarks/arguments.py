"""The command line of `scripts/benchmark` and `scripts/reproduce`."""

import argparse
from collections.abc import Collection


def chosen(program: str, description: str | None, known: Collection[str]) -> list[str]:
    parser = argparse.ArgumentParser(prog=program, description=description)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)}; default: all")
    names = parser.parse_args().names or list(known)
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no {', '.join(unknown)}; choose from {', '.join(known)}")
    return names
