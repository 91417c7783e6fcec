"""A brain-computer interface for typing by looking at flickering keys.

These names are the whole Python API, and every later release keeps them. The modules behind them
are internal.

    import fvep_speller as speller

    config = speller.load_config(decoder="sequential")
    profile = speller.calibrate(speller.load_recording("calibration.xdf"), config)
    print(speller.evaluate(speller.load_recording("copy.xdf"), config, profile)["accuracy"])
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fvep_speller.api import (
        Keyboard,
        calibrate,
        evaluate,
        load_config,
        load_profile,
        load_recording,
        register_decoder,
        save_profile,
        simulate_session,
        to_epochs,
        to_raw,
    )
    from fvep_speller.core.errors import SpellerError
    from fvep_speller.decoding.engine.scoring import itr_bits_per_min
    from fvep_speller.decoding.registered.functions import Window
    from fvep_speller.ui.cli.main import main

__all__ = [
    "Keyboard",
    "SpellerError",
    "Window",
    "calibrate",
    "evaluate",
    "itr_bits_per_min",
    "load_config",
    "load_profile",
    "load_recording",
    "main",
    "register_decoder",
    "save_profile",
    "simulate_session",
    "to_epochs",
    "to_raw",
]
_HOMES = {
    "main": "ui.cli.main",
    "itr_bits_per_min": "decoding.engine.scoring",
    "Window": "decoding.registered.functions",
}


def __getattr__(name: str) -> Any:
    """On first use, so that `--help` and the stimulus process do not wait for SciPy."""
    if name not in __all__:
        raise AttributeError(f"module 'fvep_speller' has no attribute '{name}'")
    return getattr(importlib.import_module(f"fvep_speller.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
