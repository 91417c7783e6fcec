"""`fvep-speller service`: installs or removes the systemd user service of a person's session."""

import sys
from argparse import Namespace

from fvep_speller.config.load import load_config
from fvep_speller.core.errors import UsageError
from fvep_speller.session.notices import EPILEPSY
from fvep_speller.ui.cli.common import tell
from fvep_speller.ui.preparation import user_service
from fvep_speller.ui.preparation.launchers import Launcher
from fvep_speller.ui.preparation.login import login_warning


def run(arguments: Namespace) -> None:
    if sys.platform != "linux":
        raise UsageError("Only Linux has systemd: `fvep-speller setup` starts a session at log-in.")
    if arguments.remove:  # the config may be gone, and only its path names the service
        launcher = Launcher.of_session("", arguments.config)
        if not user_service.is_installed(launcher):
            raise UsageError(f"{arguments.config} has no service: give the path that installed it.")
        user_service.remove(launcher)
        tell("The service is removed, so the speller no longer starts at log-in.")
        return
    launcher = Launcher.of_session(load_config(arguments.config).subject, arguments.config)
    if not arguments.yes:
        raise UsageError(f"{EPILEPSY} The service flickers without asking: accept that with --yes.")
    tell(f"Written to {user_service.install(launcher)}.")
    if user_service.is_supported():
        name = user_service.unit_name(launcher)
        tell(f"It starts at every log-in, and now with: systemctl --user start {name}")
    else:
        tell(
            f"Warning: {user_service.TARGET} is not active here. If it is not on the person's "
            "desktop either, the service will not start: let `fvep-speller setup` start the "
            "speller at log-in instead."
        )
    if warning := login_warning():
        tell(f"Warning: {warning}")
