"""Carries out a room key: calls a Home Assistant service, or runs a program.

Home Assistant answers 200 to a call for a device that it does not know, or cannot reach. So the
device's state is read before and after. The token is read for each call, and is in no message.

A service is given only the entity, so anything more, such as a brightness, belongs in a script of
Home Assistant's. This was tried against release 2024.3.3 with an `input_boolean`, and with no real
device.
"""

import json
import subprocess
import time
from pathlib import Path
from typing import Any

from fvep_speller.adapters.output.web import RequestError, answer_to
from fvep_speller.config.room import RoomKey, RoomSection
from fvep_speller.core.processes import NO_CONSOLE
from fvep_speller.session.ports import Outcome
from fvep_speller.session.room import FAILED

PROGRAM_S = 30.0  # after which a program is no longer waited for. It is left to run.
STATE_S, POLL_S = 5.0, 0.25  # how long a device has to report its new state
DONE, SENT = "done", "sent, but nothing has changed"
# The states that show that a service has worked, even if they are no change.
_AIMS = {
    "turn_on": ("on",), "turn_off": ("off",), "open_cover": ("open", "opening"),
    "close_cover": ("closed", "closing"), "lock": ("locked",), "unlock": ("unlocked",),
}  # fmt: skip
# Those that the person is told by name.
_STATES = ("on", "off", "open", "opening", "closed", "closing", "locked", "unlocked")
_REFUSALS = {
    400: "Home Assistant does not know the service, or needs more data for it",
    401: "Home Assistant refuses the token; make a new one",
    404: "Home Assistant does not know the entity, or this is not its address",
}


def operate(room: RoomSection, key: RoomKey) -> Outcome:
    """Do the key's work, and wait for its outcome."""
    try:
        return _run(key.command) if key.command else _call(room, key)
    except RequestError as error:
        return Outcome(FAILED, _REFUSALS.get(error.status, str(error)))


def entities(room: RoomSection) -> list[str]:
    """Return the entity of each device, and change nothing. May raise RequestError."""
    try:
        return [state["entity_id"] for state in _ask(room, "states")]
    except RequestError as error:
        raise RequestError(_REFUSALS.get(error.status, str(error))) from None
    except (TypeError, LookupError, AttributeError):
        raise RequestError("the server is not Home Assistant") from None


def _run(command: tuple[str, ...]) -> Outcome:
    nowhere = subprocess.DEVNULL
    try:
        child = subprocess.Popen(
            command, stdin=nowhere, stdout=nowhere, stderr=nowhere, creationflags=NO_CONSOLE
        )
        status = child.wait(PROGRAM_S)
    except OSError as error:
        return Outcome(FAILED, f"its program cannot be started ({error.strerror})")
    except subprocess.TimeoutExpired:
        return Outcome("still running")
    return Outcome(FAILED, f"its program ended with status {status}") if status else Outcome(DONE)


def _call(room: RoomSection, key: RoomKey) -> Outcome:
    def state() -> tuple[Any, Any]:
        found = _ask(room, f"states/{key.entity}")
        if not isinstance(found, dict):
            raise RequestError("the server is not Home Assistant")
        if found.get("state") == "unavailable":
            raise RequestError("Home Assistant cannot reach the device")
        return found.get("state"), found.get("attributes")

    before, (domain, _, service) = state(), key.service.partition(".")
    _ask(room, f"services/{domain}/{service}", {"entity_id": key.entity})
    deadline_s = time.monotonic() + STATE_S
    while (after := state()) == before and after[0] not in _AIMS.get(service, ()):
        if time.monotonic() > deadline_s:
            return Outcome(SENT, "the device's state has not changed")
        time.sleep(POLL_S)
    return Outcome(after[0] if after[0] in _STATES else DONE)


def _ask(room: RoomSection, path: str, body: Any = None) -> Any:
    headers = {"Authorization": f"Bearer {_token(room.token_file)}"}
    headers["Content-Type"] = "application/json"
    text = None if body is None else json.dumps(body)
    try:
        return json.loads(answer_to(f"{room.url.rstrip('/')}/api/{path}", text, headers))
    except ValueError:
        raise RequestError("the server is not Home Assistant") from None


def _token(file: Path | None) -> str:
    try:
        content = file.read_bytes() if file else b""
    except OSError as error:
        raise RequestError(f"the token's file cannot be read ({error.strerror})") from None
    # A token is plain ASCII. This also drops a byte order mark, and the zeros of UTF-16.
    return bytes(x for x in content if 32 < x < 127).decode()
