"""Loads a YAML config, with the layout, language and code files that it names, as a `Config`.

A layout file arranges the keys, a language file has letters and phrases, and a code file has a
lab's own c-VEP flicker sequences. `written` is a setting's value as the config has it.

Any mistake becomes a UsageError that names the file, the line, the key and what is allowed.
"""

import contextlib
import dataclasses
import difflib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import UnionType
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from fvep_speller.config import boards, code_file
from fvep_speller.config.added_pages import Additions
from fvep_speller.config.document import MAX_BYTES, Document, DocumentError, KeyPath, parse
from fvep_speller.config.languages import language_for
from fvep_speller.config.layout import build_layout
from fvep_speller.config.model import Config
from fvep_speller.config.room import MOST_ROOM_KEYS
from fvep_speller.core.errors import UsageError
from fvep_speller.decoding.table import METHODS
from fvep_speller.keyboard.layout import LETTERS


def load_config(path: Path, changes: dict[str, Any] | None = None) -> Config:
    """Read and validate a config file. `changes` replace its top-level settings."""
    return parse_config(read_config(path), path, changes)


def emptiness_warning(path: Path) -> str:
    """Return a warning if the file has no setting at all, as a crash or an editor may leave it."""
    with contextlib.suppress(UsageError, DocumentError):
        if path.is_file() and not parse(read_config(path)).values:
            return (
                f"Warning: {path} is empty, so the defaults hold: the subject 'subject', a keypad "
                "of digits without HELP, and no pager or phone. Restore it if it had settings."
            )
    return ""


def read_config(path: Path) -> bytes:
    return _read_bytes(path, "config", "check the path, or write one with `fvep-speller init`")


def parse_config(content: bytes, path: Path, changes: dict[str, Any] | None = None) -> Config:
    """Validate `content` as if it were the file at `path`, against which paths are resolved."""
    document = _parsed(content, path)
    nest_dotted(document)
    if changes and isinstance(document.values or {}, dict):
        document.values = (document.values or {}) | changes
    return config_in(document, path)


def config_in(document: Document, path: Path, where: str = "") -> Config:
    """Validate settings that were read from `path`. An error names `where` after the line."""
    document = Document(document.values, document.lines)
    if isinstance(document.values, dict):
        document.values = with_files_read(document.values, path.parent)
    try:
        return _validate(document).beside(path.parent)  # makes its paths absolute
    except DocumentError as error:
        raise UsageError(f"{path}, line {error.line}{where}: {error}.") from None


def nest_dotted(document: Document) -> None:
    """Move settings such as `display.brightness: 0.5` into their sections, in place.

    The manual names settings in that way, so users may write them in that way too.
    """
    values = document.values if isinstance(document.values, dict) else {}
    for dotted in list(values):
        section, _, name = dotted.partition(".")
        if name and section in Config.model_fields:
            inner = values.setdefault(section, {})
            if isinstance(inner, dict) and name not in inner:
                inner[name] = values.pop(dotted)
                # Errors keep the right line number. `lines` is keyed by tuples, hence the comma.
                document.lines[section, name] = document.lines[dotted,]


def with_files_read(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return the settings with the contents of the files that they name filled in.

    A `layout` that names a file of boards stands for `letters` with those `boards`.
    """
    if names_boards(layout := values.get("layout")):
        values = values | {"layout": LETTERS, "boards": layout}
    readers = {"layout": read_layout, "language_file": _read_language, "code_file": _read_codes}
    readers["boards"] = _read_boards
    return values | {x: read(values[x], folder) for x, read in readers.items() if x in values}


def names_boards(written: Any) -> bool:
    return isinstance(written, str | Path) and str(written).lower().endswith(boards.SUFFIXES)


def _read_boards(written: Any, folder: Path) -> Any:
    if not isinstance(written, str | Path):
        return written
    path = folder / Path(written).expanduser()
    try:
        return boards.read_boards(path)
    except ValueError as error:
        raise UsageError(f"The boards {path} cannot be used: {error}.") from None


def _read_language(written: Any, folder: Path) -> Any:
    if not isinstance(written, str | Path):
        return written
    path = folder / Path(written).expanduser()
    # The file is checked alone: the empty language code has no built-in file to merge it with.
    return _read_yaml(path, "language file", "language_file", partial(language_for, ""))


def _read_codes(written: Any, folder: Path) -> Any:
    if not isinstance(written, str | Path):
        return written
    path = folder / Path(written).expanduser()
    advice = "check `code_file` in the config"
    content = _read_bytes(path, "code file", advice, code_file.MOST_BYTES)
    try:
        return code_file.read_codes(content)
    except ValueError as error:
        raise UsageError(f"The code file {path} cannot be used: {error}.") from None


def read_layout(written: Any, folder: Path) -> Any:
    """Return the contents of the layout file if `written` names one, else `written` itself.

    A config holds the contents and not the name, so that a recording carries its layout with it.
    """
    if not isinstance(written, str) or not written.lower().endswith((".yaml", ".yml")):
        return written
    path = folder / Path(written).expanduser()
    # A file that holds only a scalar is checked as [], so it is not taken for a built-in's name.
    added = Additions({f"room{i + 1}": ("any", False) for i in range(MOST_ROOM_KEYS)})

    def check(values: Any) -> None:
        build_layout(values if isinstance(values, dict | list) else [], added=added)

    return _read_yaml(path, "layout", "layout", check)


def _read_yaml(path: Path, what: str, key: str, check: Callable[[Any], object]) -> Any:
    """Parse the YAML file at `path`, and return its contents. Raise UsageError if they are invalid.

    `check` raises ValueError for invalid contents. `what` (the kind of file) and `key` (the setting
    that names it) are for the error message.
    """
    values = _parsed(_read_bytes(path, what, f"check `{key}` in the config"), path).values
    try:
        check(values)
    except ValueError as error:
        raise UsageError(f"The {what} {path} cannot be used: {error}.") from None
    return values


def _read_bytes(path: Path, what: str, advice: str, max_bytes: int = MAX_BYTES) -> bytes:
    """Read up to one byte more than `max_bytes`, so that the parser can refuse a large file."""
    try:
        with path.open("rb") as file:
            return file.read(max_bytes + 1)
    except OSError as error:
        raise UsageError(f"Cannot read the {what} {path} ({error.strerror}): {advice}.") from None


def _parsed(content: bytes, path: Path) -> Document:
    try:
        return parse(content)
    except DocumentError as error:
        raise UsageError(f"{path}, line {error.line}: {error}.") from None


def config_from(values: dict[str, Any], source: str) -> Config:
    """Validate settings that did not come from a file. `source` names them in an error."""
    try:
        return _validate(Document(values))
    except DocumentError as error:
        raise UsageError(f"{source}: {error}.") from None


def _validate(document: Document) -> Config:
    """Return the config, or raise its first mistake as a DocumentError in plain words."""
    values = document.values or {}
    if not isinstance(values, dict):
        raise DocumentError(1, "expected settings such as 'subject: s01', with a space after ':'")
    section: KeyPath = ()  # where validation is; pydantic's error locations are relative to it
    try:
        config = Config.model_validate(values)
        section = ("decoder",)
        known = _decoder_keys(config.decoder.name)
        for key in config.decoder.model_extra or {}:
            if key not in known:
                raise _unknown_key_error(document, ("decoder", key), ["name", *known])
        config.decoder.settings  # noqa: B018 - reading them validates them
    except ValidationError as errors:
        error = errors.errors()[0]
        key_path = (*section, *error["loc"])
        if error["type"] == "extra_forbidden":
            raise _unknown_key_error(document, key_path, _keys_in(key_path[:-1])) from None
        allowed = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if error["type"] == "model_type":
            allowed = f"it should be a section with the keys {', '.join(_keys_in(key_path))}"
        elif error["type"] == "bool_parsing":
            allowed = "allowed: true, false"
        elif key_path[:2] == ("display", "size") and error["type"] in ("tuple_type", "missing"):
            allowed = "it should be [width, height] in pixels"
        given = error["input"]
        if key_path == ("decoder",) and isinstance(given, dict) and "name" in given:
            key_path, given = ("decoder", "name"), given["name"]
        # Quote the bad value if it is short. A long one gives "... cannot be as written".
        found = repr(given) if len(repr(given)) < 60 else "as written"
        if key_path == ("code_file",) and given:
            found = "used"  # do not quote the file's rows
        elif _is_secret(key_path):
            found = "as written"
        problem = f"{_dotted(key_path)} cannot be {found}; {allowed}"
        raise DocumentError(document.line_of(key_path), problem) from None
    return config


def _is_secret(key_path: KeyPath) -> bool:
    """Return whether a setting is, holds or lies within one that `repr` leaves out."""
    model: Any = Config
    for name in key_path:
        if not (field := getattr(model, "model_fields", {}).get(name)):
            return False
        if not field.repr:
            return True
        model = field.annotation
    is_section = key_path and hasattr(model, "model_fields")
    return bool(is_section) and not all(field.repr for field in model.model_fields.values())


def _unknown_key_error(document: Document, key_path: KeyPath, known: list[str]) -> DocumentError:
    """Return the error for an unknown key, with a guess at the key or section that was meant."""
    key, colon, _ = str(key_path[-1]).partition(":")
    if colon:  # what follows is a value, which may be a secret
        return DocumentError(document.line_of(key_path), f"put a space after '{key}:'")
    elsewhere = [f"{name}.{key}" for name in Config.model_fields if key in _keys_in((name,))]
    owners = [name for name in METHODS if key in _decoder_keys(name)]
    elsewhere += [f"decoder: {{name: {name}, {key}: ...}}" for name in owners]
    close = elsewhere or difflib.get_close_matches(key, known, 1)
    guess = f" (did you mean {close[0]}?)" if close else ""
    problem = f"there is no setting {_dotted(key_path)}{guess}; allowed here: {', '.join(known)}"
    return DocumentError(document.line_of(key_path), problem)


def _decoder_keys(name: str) -> list[str]:
    return [field.name for field in dataclasses.fields(METHODS[name].settings)]


def _keys_in(key_path: KeyPath) -> list[str]:
    """Return the keys of the config section at `key_path`, or [] if that is not a section."""
    model: Any = Config
    for name in key_path:
        is_item = isinstance(name, int)  # of a list of sections
        model = get_args(model)[0] if is_item else model.model_fields[name].annotation
        model = get_args(model)[0] if isinstance(model, UnionType) else model  # X of `X | None`
    is_section = isinstance(model, type) and issubclass(model, BaseModel)
    return list(model.model_fields) if is_section else []


def _dotted(key_path: KeyPath) -> str:
    return ".".join(part for part in key_path if isinstance(part, str))
