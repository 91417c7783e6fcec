"""Validators and pydantic field types for single config values.

Values arrive from the YAML parser as strings. A validator returns the converted value, or raises a
ValueError whose message tells the user what is allowed.
"""

import contextlib
import os
import re
import shlex
import unicodedata
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlsplit

from PIL import ImageColor
from pydantic import AfterValidator, BeforeValidator, Field

SPEECH = ("key", "word", "line", "groups")  # what `sound.speech` can have spoken
# A model or a voice is given by such a name on the Hugging Face hub, or else by a path.
MODEL_NAME = re.compile(r"none|\w[\w.-]*/\w[\w.-]*")
VOICE_NAME = re.compile(r"system|[a-z]{2,3}_[A-Z]{2}-\w+-\w+")
_OFF = ("never", "off", "false", "no", "none")
# File names that Windows reserves for devices.
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def one_line(text: Any, what: str = "used") -> str:
    """Accept only one line of printable text. `what` completes "... cannot be" in the error."""
    # Zero-width joiners count as unprintable, but Persian and Indic scripts need them.
    if not (isinstance(text, str) and text and re.sub("[\u200c\u200d]", "", text).isprintable()):
        raise ValueError(f"{text!r} cannot be {what}; give one line of text")
    return text


def lowered(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def decimal_point(value: Any) -> Any:
    """Turn a decimal comma into a point. Any other value passes unchanged."""
    is_decimal = isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value)
    return value.replace(",", ".") if is_decimal else value


def as_list(value: Any) -> Any:
    """Split a string at its commas. Any other value passes unchanged."""
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


def as_file_name(name: str) -> str:
    """Accept only a name that can be a file's on every operating system, and normalise it."""
    name = unicodedata.normalize("NFC", name.strip())
    if not name.isprintable() or not re.fullmatch(r'[^./\\:*?"<>|][^/\\:*?"<>|]{0,63}', name):
        raise ValueError(
            'it names files: 1 to 64 characters, no leading dot and none of / \\ : * ? " < > |'
        )
    if _DEVICES.fullmatch(name):
        raise ValueError("Windows keeps that name for a device; choose another")
    return name


def one_of(value: str, allowed: tuple[str, ...] | list[str], context: str = "") -> str:
    if value not in allowed:
        raise ValueError(f"allowed{context}: {', '.join(allowed)}")
    return value


def as_colour(value: str) -> str:
    """Accept a colour name or hex digits, unless the colour is too dark for a flash."""
    value = f"#{value}" if re.fullmatch("[0-9a-f]{6}", value) else value
    try:
        brightest = max(ImageColor.getrgb(value)[:3])
    except ValueError:
        raise ValueError("give a name such as white or green, or hex digits: ffe080") from None
    if brightest < 64:  # of 255, in the strongest of red, green and blue
        raise ValueError("that is too dark to be seen to flash")
    return value


def as_encoding(value: str) -> str:
    """Accept only the name of a text encoding that Python knows."""
    try:
        b"a".decode(value, "replace")
    except (LookupError, ValueError):
        raise ValueError("give a code page such as cp1252, cp1251 or mac-roman") from None
    return value


def as_language(value: str) -> str:
    if not re.fullmatch("[a-z]{2,3}(-[a-z0-9]{2,8})*", value := value.replace("_", "-")):
        raise ValueError("give a code such as en, fr or pt-br")
    return value


def as_model(value: str) -> str:
    """Accept a language model's name on the hub or its folder. Any word for "off" gives `none`."""
    return "none" if value.strip().lower() in _OFF else one_line(value.strip())


def placed(name_or_path: str | None, is_name: re.Pattern[str], folder: Path) -> str | None:
    """Return a model's or a voice's name unchanged, or its path resolved against `folder`.

    A value that matches `is_name` is still taken for a path if such a file exists.
    """
    if name_or_path is None:
        return None
    path = folder / os.path.expanduser(name_or_path)  # noqa: PTH111 - Path.expanduser can raise
    is_there = name_or_path not in ("none", "system") and os.path.exists(path)  # noqa: PTH110
    return name_or_path if is_name.fullmatch(name_or_path) and not is_there else str(path)


def as_speech(value: Any) -> list[str]:
    """Return what to speak, as a list from `SPEECH`. True means keys and lines; false, nothing."""
    parts = [value] if type(value) is bool else as_list(value)
    choices = [str(part).strip().lower() for part in parts]
    if choices in (["true"], ["on"], ["yes"]):
        return ["key", "line"]
    if choices in (["false"], ["off"], ["no"], ["none"]):
        return []
    return [one_of(part, SPEECH, " besides false") for part in choices]


def as_command(value: Any) -> Any:
    """Return a command as a list of arguments, which is empty for any word for "off".

    A string is split at spaces. Quotes keep words together, and a backslash is not an escape.
    """
    if value is None or str(value).strip().lower() in _OFF:
        return []
    if not isinstance(value, str):
        return value
    words = shlex.shlex(value, posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    try:
        return list(words)
    except ValueError:
        raise ValueError("a quote is not closed; or give a list, as in [pager, room 4]") from None


def as_address(value: Any) -> str:
    """Return a web address, or "" for any word for "off". No error quotes it: it is a secret."""
    if value is None or str(value).strip().lower() in ("", *_OFF):
        return ""
    if not isinstance(value, str) or not re.match("https?://", value.strip(), re.IGNORECASE):
        raise ValueError("give one whole address, which begins with https:// or http://")
    if " " in (address := value.strip()) or not address.isprintable():
        raise ValueError("an address has no spaces or line breaks; copy it again")
    if "#" in address:
        raise ValueError("what follows a # would not be sent; remove it, or write the # as %23")
    with contextlib.suppress(ValueError):  # from brackets, the port or the name's encoding
        parts = urlsplit(address)
        if parts.port != 0 and re.fullmatch(rb"[\w.:%-]+", (parts.hostname or "").encode("idna")):
            return address
    raise ValueError("the server's name or port is missing or mistyped; copy the address again")


def as_wait(value: Any) -> float | None:
    """Return a waiting time in seconds, or None for "never"."""
    if value is None or str(value).strip().lower() in _OFF:
        return None
    with contextlib.suppress(TypeError, ValueError):
        if 1 <= (seconds := float(decimal_point(value))) <= 86400:
            return seconds
    raise ValueError("give seconds from 1 to 86400, or never")


# Field types for the config's sections. `Share` is a fraction of full scale; `Wait` is in seconds.
Lower = BeforeValidator(lowered)
Number = Annotated[float, BeforeValidator(decimal_point)]
Share = Annotated[Number, Field(ge=0.05, le=1)]
Texts = Annotated[tuple[Annotated[str, AfterValidator(one_line)], ...], BeforeValidator(as_list)]
Address = Annotated[str, BeforeValidator(as_address)]
Wait = Annotated[float | None, BeforeValidator(as_wait)]
Pixels = Annotated[int, Field(ge=200, le=16384)]
