"""`fvep-speller download`."""

from argparse import Namespace

from fvep_speller.cli.common import config_of, tell
from fvep_speller.preparation.downloads import fetch_all


def run(arguments: Namespace) -> None:
    fetch_all(config_of(arguments), tell)
