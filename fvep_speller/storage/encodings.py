"""Decode text files of unknown encoding: UTF-8, UTF-16, UTF-32 or a Windows code page.

Windows editors and spreadsheets save in any of these. Unicode is detected from the bytes. A file
does not name its code page, so that comes from the config.
"""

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
    """Return the code page for non-Unicode text: the config's `encoding`, or its language's."""
    language = config.language.partition("-")[0]
    usual = (page for page, languages in _CODE_PAGES.items() if language in languages.split())
    return config.encoding or next(usual, WESTERN)


def decoded(content: bytes, code_page: str = WESTERN) -> str:
    """Decode a file as Unicode if possible, and else with `code_page`.

    The fallback is chosen line by line, since one program may have appended to another's file.
    """
    if (encoding := detect_unicode(content)) != "utf-8":
        return content.decode(encoding, "replace").removeprefix("\N{BYTE ORDER MARK}")
    content = content.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeError):
        return content.decode()
    return "".join(_decode_line(x, code_page) for x in content.splitlines(keepends=True))


def without_zeros(content: bytes, code_page: str = WESTERN, gap: str = "") -> str:
    """Decode a file, with `gap` in the place of each run of zeros that a power cut has left."""
    if detect_unicode(content) != "utf-8" or b"\0" not in content:
        return re.sub("\0+\ufffd?", gap, decoded(content, code_page))
    # A character that the zeros have cut goes with them.
    begun = rb"(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})?"
    pieces = re.split(begun + rb"\0+[\x80-\xbf]{0,3}", content)
    return gap.join(decoded(piece, code_page) for piece in pieces)


def detect_unicode(content: bytes) -> str:
    """Return the Unicode encoding that the bytes suggest, by default UTF-8.

    UTF-16 without a byte order mark is recognised by a zero in every other byte.
    """
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)):
        return encoding_of(content)
    head = re.sub(rb"\0{4,}", lambda run: b" " * len(run[0]), content[:400])  # of a power cut
    even, odd = head[::2].count(0), head[1::2].count(0)
    if odd > 4 * even + 1:
        return "utf-16-le"
    return "utf-16-be" if even > 4 * odd + 1 else "utf-8"


def code_page_warning(name: str, texts: list[str], content: bytes, config: Config) -> list[str]:
    """Return a list of one warning if the `texts` depend on a guessed code page, else of none.

    `texts` were decoded from `content`, the bytes of the file called `name`.
    """
    odd = next((text for text in texts if not text.isascii()), "")
    if not odd or config.encoding or detect_unicode(content) != "utf-8" or odd.encode() in content:
        return []
    sample = re.sub(r"\s+", " ", odd)[:40]
    return [
        f"{name} is not in Unicode, and is read as {code_page_of(config)}. If '{sample}' is wrong, "
        "set `encoding` in the config."
    ]


def _decode_line(line: bytes, code_page: str) -> str:
    try:
        return line.decode()
    except UnicodeError:
        return line.decode(code_page, "replace")
