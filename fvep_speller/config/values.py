"""Single values, which arrive as text however they were typed."""

import contextlib
import re
import shlex
import unicodedata
from typing import Annotated, Any

from PIL import ImageColor
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
)

from fvep_speller.config.layout import one_line

SPEECH = ("key", "word", "line")
_OFF = ("never", "off", "false", "no", "none")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def lowered(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def decimal_point(value: Any) -> Any:
    is_decimal = isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value)
    return value.replace(",", ".") if is_decimal else value


def as_list(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


def as_file_name(name: str) -> str:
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
    value = f"#{value}" if re.fullmatch("[0-9a-f]{6}", value) else value
    try:
        brightest = max(ImageColor.getrgb(value)[:3])
    except ValueError:
        raise ValueError("give a name such as white or green, or hex digits: ffe080") from None
    if brightest < 64:
        raise ValueError("that is too dark to be seen to flash")
    return value


def as_language(value: str) -> str:
    if not re.fullmatch("[a-z]{2,3}(-[a-z0-9]{2,8})*", value := value.replace("_", "-")):
        raise ValueError("give a code such as en, fr or pt-br")
    return value


def as_speech(value: Any) -> list[str]:
    said = [
        str(part).strip().lower() for part in ([value] if type(value) is bool else as_list(value))
    ]
    if said in (["true"], ["on"], ["yes"]):
        return ["key", "line"]
    if said in (["false"], ["off"], ["no"], ["none"]):
        return []
    return [one_of(part, SPEECH, " besides false") for part in said]


def as_command(value: Any) -> Any:
    """A line is split at spaces, quotes keep a word together, and a backslash is itself."""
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


def as_wait(value: Any) -> float | None:
    if value is None or str(value).strip().lower() in _OFF:
        return None
    with contextlib.suppress(TypeError, ValueError):
        if 1 <= (seconds := float(decimal_point(value))) <= 86400:
            return seconds
    raise ValueError("give seconds from 1 to 86400, or never")


Lower = BeforeValidator(lowered)
Number = Annotated[float, BeforeValidator(decimal_point)]
Share = Annotated[Number, Field(ge=0.05, le=1)]
Texts = Annotated[tuple[Annotated[str, AfterValidator(one_line)], ...], BeforeValidator(as_list)]
Wait = Annotated[float | None, BeforeValidator(as_wait)]
Pixels = Annotated[int, Field(ge=200, le=16384)]
