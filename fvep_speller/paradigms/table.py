"""Every paradigm, by its name in the config."""

from fvep_speller.paradigms.base import Paradigm
from fvep_speller.paradigms.cvep import CodeVep
from fvep_speller.paradigms.fvep import FlashVep
from fvep_speller.paradigms.ssvep import SteadyStateVep
from fvep_speller.paradigms.switch import Switch

PARADIGMS: dict[str, type[Paradigm]] = {
    "fvep": FlashVep,
    "cvep": CodeVep,
    "ssvep": SteadyStateVep,
    "switch": Switch,
}


def owner_of(code_or_setting: str) -> str | None:
    """Return the one paradigm that accepts this value of `code` or this config key, if only one."""
    owners = (x for x in PARADIGMS.values() if code_or_setting in x.own_codes + x.own_settings)
    return next((owner.name for owner in owners), None)
