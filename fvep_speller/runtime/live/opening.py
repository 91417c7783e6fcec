"""The first step of a live session: takes the person's files, and rings a call that was left.

The watchdog (`parent`) is the process that started this one. It holds the locks and the alarm.
"""

import contextlib
from importlib.metadata import version
from pathlib import Path
from platform import platform, python_version

from fvep_speller.config.editing import values_in
from fvep_speller.config.load import config_from, read_config
from fvep_speller.config.model import Config
from fvep_speller.core.heartbeat import HELP
from fvep_speller.runtime.live.alarm import LiveAlarm
from fvep_speller.runtime.watchdog.channel import Configuration, Parent
from fvep_speller.runtime.watchdog.flags import CALL, is_flagged

_FILES = ("subject", "recordings", "profile")  # the config's keys that say whose files these are


def person_of(config: Config) -> Path:
    """Return the path with which the names of the person's text, log and recordings begin."""
    return config.recordings / config.subject


def open_person(config: Config, parent: Parent) -> None:
    """Lock the files, set the alarm up, and sound any call that no carer has acknowledged.

    Raises InUseError, and does none of this, if another session has the files.
    """
    person, alarm = person_of(config), config.alarm
    parent.lock(person, config.profile_path)
    parent.send("configure", Configuration(person, alarm.limits_s, alarm.routes))
    parent.log(f"fvep-speller {version('fvep-speller')}, Python {python_version()}, {platform()}")
    if is_flagged(person, CALL):
        LiveAlarm(parent).sound(HELP)
        for write in (parent.tell, parent.log):
            write("CALL FOR HELP. It was made before this start, and nobody has cleared it.")


def button_key_in(file: Path) -> str | None:
    """Return the key of the person's switch, from a config that may have mistakes.

    It is empty if they have no switch, and None if they may have one but its key cannot be read.
    """
    content = b""
    with contextlib.suppress(Exception):  # the caller reports the mistake
        content = read_config(file)
        section = values_in(content).get("button") or {}
        return config_from({"button": section}, str(file)).button.key or ""
    return None if b"button" in content.lower().replace(b"\0", b"") else ""


def readable_part(file: Path) -> Config | None:
    """Return what a config with a mistake still says of the person's files and of the alarm.

    None if it cannot be told whose files they are.
    """
    for keys in ((*_FILES, "alarm"), _FILES):
        with contextlib.suppress(Exception):  # the caller reports the mistake
            values = values_in(read_config(file))
            part = {key: values[key] for key in keys if key in values}
            return config_from(part, str(file)).beside(file.parent)
    return None
