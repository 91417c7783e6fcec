"""Sets how far LSL looks for streams: on this machine only, or on the lab's network."""

import os
from pathlib import Path

import pylsl

from fvep_speller.core.errors import UsageError

# liblsl falls back to multicast over the whole site if it cannot parse these.
SETTINGS = {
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
LAB_FILES = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")  # as liblsl looks


def set_scope(scope: str) -> None:
    """Configure liblsl for the scope "machine" or "lab".

    Call this before any other use of LSL, which reads its settings once. A file named by LSLAPICFG
    overrides the scope. Under "lab" so does one of LAB_FILES, which liblsl then finds by itself.
    """
    if own := os.environ.get("LSLAPICFG"):
        if not Path(own).is_file():
            raise UsageError(
                f"LSLAPICFG names {own}, which is no file, and LSL would then search the whole "
                "network: correct it, or unset it to use lsl.scope from the config."
            )
    elif scope == "machine" or not any(map(os.path.isfile, map(os.path.expanduser, LAB_FILES))):
        pylsl.set_config_content(SETTINGS[scope] + _QUIET)
