"""How far LSL looks for streams."""

import os
from pathlib import Path

import pylsl

from fvep_speller.errors import UsageError

# liblsl falls back to multicast over the whole site if it cannot parse these.
_SETTINGS = {
    "machine": """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
MachineAddresses = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
""",
    "lab": """
[multicast]
ResolveScope = site
[lab]
KnownPeers = {127.0.0.1}
""",
}
_QUIET = "[log]\nlevel = -3\n"


def set_scope(scope: str) -> None:
    """Call before any other use of LSL, which reads its settings once. LSLAPICFG wins."""
    if not (own := os.environ.get("LSLAPICFG")):
        pylsl.set_config_content(_SETTINGS[scope] + _QUIET)
    elif not Path(own).is_file():
        raise UsageError(
            f"LSLAPICFG names {own}, which is no file, and LSL would then search the whole "
            "network: correct it, or unset it to use lsl.scope from the config."
        )
