"""Text as Windows and spreadsheets save it."""

import codecs
import re
from contextlib import suppress

from fvep_speller.config.document import encoding_of
from fvep_speller.config.model import Config

WESTERN = "cp1252"
# Windows' code page for the languages that do not use the western one.
_CODE_PAGES = {
    "cp1250": "bs cs hr hu pl ro sh sk sl sq",
    "cp1251": "be bg mk ru sr uk",
    "cp1253": "el",
    "cp1254": "az tr",
    "cp1255": "he",
    "cp1256": "ar fa ur",
    "cp1257": "et lt lv",
    "cp1258": "vi",
    "cp874": "th",
    "cp932": "ja",
    "cp936": "zh",
    "cp949": "ko",
}


def code_page_of(config: Config) -> str:
    """Of text that is not Unicode. A file does not say which it is in."""
    language = config.language.partition("-")[0]
    usual = (page for page, languages in _CODE_PAGES.items() if language in languages.split())
    return config.encoding or next(usual, WESTERN)


def decoded(content: bytes, code_page: str = WESTERN) -> str:
    """Line by line if need be, since one program may have added to another's file."""
    if (encoding := unicode_of(content)) != "utf-8":
        return content.decode(encoding, "replace").removeprefix("\N{BYTE ORDER MARK}")
    content = content.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeError):
        return content.decode()
    return "".join(_line(line, code_page) for line in content.splitlines(keepends=True))


def unicode_of(content: bytes) -> str:
    """UTF-16 without a byte order mark shows by its zeros, which are every other byte."""
    if (
        content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        or content[:4] == codecs.BOM_UTF32_BE
    ):
        return encoding_of(content)
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    return "utf-16-le" if odd > 4 * even + 1 else "utf-16-be" if even > 4 * odd + 1 else "utf-8"


def note_on_guess(name: str, texts: list[str], content: bytes, config: Config) -> list[str]:
    """If any of the `texts` from that content depends on the code page."""
    odd = next((text for text in texts if not text.isascii()), "")
    if not odd or config.encoding or unicode_of(content) != "utf-8" or odd.encode() in content:
        return []
    sample = re.sub(r"\s+", " ", odd)[:40]
    return [
        f"{name} is not in Unicode, and is read as {code_page_of(config)}. If '{sample}' is wrong, "
        "set `encoding` in the config."
    ]


def _line(line: bytes, code_page: str) -> str:
    try:
        return line.decode()
    except UnicodeError:
        return line.decode(code_page, "replace")
