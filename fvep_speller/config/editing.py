"""Changes settings in the text of a config, and leaves its comments and all else as they are."""

import json
import re
from collections.abc import Mapping
from typing import Any

import yaml

from fvep_speller.config.document import DocumentError, encoding_of, parse
from fvep_speller.config.load import nest_dotted
from fvep_speller.core.errors import UsageError

Changes = Mapping[str, Any]  # by names such as `sound.rate`; None is the default
_BOM = "\N{BYTE ORDER MARK}"
_UNREADABLE = re.compile("[\udc80-\udcff\N{NO-BREAK SPACE}]")
_BY_NAME = ("decoder",)  # sections that may be written as their `name` alone


def values_in(content: bytes) -> dict[str, Any]:
    """As they are written, so every value is text."""
    document = parse(content)
    nest_dotted(document)
    return document.values if isinstance(document.values, dict) else {}


def edited(content: bytes, changes: Changes) -> bytes:
    """In the same encoding and with the same line ends. The result is read again, to be sure."""
    encoding = encoding_of(content)
    errors = (
        "surrogateescape" if encoding == "utf-8" else "surrogatepass"
    )  # comments in a code page
    try:
        expected, original = values_in(content), content.decode(encoding, errors)
        text = original.removeprefix(_BOM).replace("\r\n", "\n").expandtabs(2)
        for name, value in changes.items():
            text = _with_value(
                text if text.endswith("\n") or not text else f"{text}\n", name, value
            )
            expected = _changed(expected, name.split("."), value)
        text = text.replace("\n", "\r\n" if "\r\n" in original else "\n")
        result = (_BOM * original.startswith(_BOM) + text).encode(encoding, errors)
        if values_in(result) == values_in(json.dumps(expected).encode()):
            return result
    except (DocumentError, yaml.YAMLError, UnicodeError):
        pass
    raise UsageError(
        f"The config is written in a way in which {', '.join(changes)} cannot be changed safely, "
        "so it is left as it is: open it in a text editor."
    )


def _changed(values: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    values = values if isinstance(values, dict) else {"name": values} if values else {}
    return values | {path[0]: _changed(values.get(path[0]), path[1:], value)}


def _with_value(text: str, name: str, value: Any) -> str:
    readable = _UNREADABLE.sub(" ", text)
    roots = [x for x in yaml.compose_all(readable, yaml.BaseLoader) if x.value]
    path = name.split(".")
    if not roots:
        return text + _block(_changed(None, path, value), 0)
    section: Any = roots[0]
    path = [name] if _entry(section, name) else path
    while entry := _entry(section, path[0]):
        (key, node), path = entry, path[1:]
        if not (path and isinstance(node, yaml.MappingNode)):
            is_name = key.value.lower() in _BY_NAME and node.value not in ("", "~", "null")
            new = _changed(node.value if is_name else None, path, value)
            return _replaced(text, section, key, node, new)
        section = node
    added = _changed(None, path, value)
    if section.flow_style:
        at = section.start_mark.index + 1
        return text[:at] + _flow(added)[1:-1] + ", " * bool(section.value) + text[at:]
    at = _line_end(text, _end(section))
    return text[:at] + _block(added, section.value[0][0].start_mark.column) + text[at:]


def _entry(section: Any, name: str) -> tuple[Any, Any] | None:
    return next((x for x in section.value if x[0].value.strip().lower() == name), None)


def _replaced(text: str, section: Any, key: Any, node: Any, value: Any) -> str:
    begin, end = node.start_mark.index, _end(node)
    if (
        isinstance(node, yaml.SequenceNode)
        and not node.flow_style
        and type(value) is list
        and value
    ):
        return _with_items(text, node, value)
    comments = _comments(text, begin, end)
    if node.start_mark.line > key.start_mark.line and not _is_inline(node):
        colon = text.index(":", key.end_mark.index) + 1
        begin, comments = colon, _comments(text, colon, end)
    above = text.rfind("\n", 0, key.start_mark.index) + 1
    kept = "".join(f"{' ' * key.start_mark.column}{comment}\n" for comment in comments)
    before, after = text[:above] + kept + text[above:begin], text[end:]
    if type(value) is list and value and not section.flow_style:  # one to a line, to be read
        rest, _, later = after.partition("\n")
        return f"{before.rstrip(' ')}{rest}\n{_block(value, key.start_mark.column + 2)}{later}"
    return before + " " * before.endswith(":") + _flow(value) + after


def _with_items(text: str, node: Any, items: list[Any]) -> str:
    """An item that stays keeps its own lines, with the comments on and above them."""
    begin = at = text.rfind("\n", 0, node.start_mark.index) + 1
    old = []
    for item in node.value:
        end = _line_end(text, _end(item))
        old.append((_plain(item), text[at:end], _comments(text, at, end)))
        at = end
    indent, lines = node.start_mark.column, []
    for item in items:
        same = next((i for i, (value, *_) in enumerate(old) if value == item), None)
        lines.append(_block([item], indent) if same is None else old.pop(same)[1])
    lines += [f"{' ' * indent}{comment}\n" for *_, comments in old for comment in comments]
    return text[:begin] + "".join(lines) + text[at:]


def _plain(node: Any) -> Any:
    if isinstance(node, yaml.MappingNode):
        return {key.value.lower(): _plain(value) for key, value in node.value}
    return list(map(_plain, node.value)) if isinstance(node, yaml.SequenceNode) else node.value


def _is_inline(node: Any) -> bool:
    return isinstance(node, yaml.ScalarNode) or bool(node.flow_style)


def _end(node: Any) -> int:
    """Of its last value, since a block's own end lies past the comments that follow it."""
    if not _is_inline(node):
        return _end(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
    written = node.end_mark.buffer[node.start_mark.index : node.end_mark.index]
    return int(node.start_mark.index + len(written.rstrip()))


def _line_end(text: str, index: int) -> int:
    return text.index("\n", index) + 1


def _comments(text: str, begin: int, end: int) -> list[str]:
    """Those that begin between these places."""
    bare = list(text)
    for token in yaml.scan(_UNREADABLE.sub(" ", text), yaml.BaseLoader):
        if isinstance(token, yaml.ScalarToken):
            first, last = token.start_mark.index, token.end_mark.index
            bare[first:last] = "\n" * (last - first)
    return re.findall("#.*", "".join(bare[begin:end]))


def _flow(value: Any) -> str:
    """JSON is YAML, and quotes whatever a text may hold."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(x)}" for key, x in value.items()) + "}"
    is_word = isinstance(value, str) and re.fullmatch(r"(?!null$)[a-z]\w*", value, re.IGNORECASE)
    return str(value) if is_word else json.dumps(value, ensure_ascii=False)


def _block(value: Any, indent: int) -> str:
    text = yaml.safe_dump(value, allow_unicode=True, sort_keys=False, width=2**16)
    return "".join(f"{' ' * indent}{line}\n" for line in text.removesuffix("\n").split("\n"))
