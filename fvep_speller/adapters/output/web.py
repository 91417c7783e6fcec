"""Makes one HTTP request to an address from the config, and says in plain words why it failed.

The address is a secret, so no message holds any part of it. The watchdog imports this module only
on the thread that first needs it.

An address may hold a login, as in `https://USER:PASSWORD@HOST/TOPIC`. Only a status from 200 to 299
is a success. The system's proxy and certificates are used.
"""

import base64
import socket
import ssl
import urllib.request
from collections.abc import Callable
from contextlib import closing
from functools import partial
from http.client import HTTPConnection, HTTPSConnection
from typing import Any, TypeVar
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote, urlsplit

from fvep_speller.core.background import in_background

TIMEOUT_S = 10.0  # for all of a request, with the look-up of the name
MOST_BYTES = 20 * 10**6  # of an answer
_T = TypeVar("_T")
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_RESERVED = "%/:?@!$&'()*+,;=[]"  # these keep their meaning in an address
_STATUSES = {
    401: "the server wants a password",
    403: "the server refuses it",
    404: "the server does not know that address",
    429: "the server has had too many messages",
}


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirected POST loses its body, and a network's log-in page would count as an answer."""

    def redirect_request(self, *arguments: Any) -> None:
        return None


class RequestError(Exception):
    """Why a request failed, in words. `status` is the server's, or 0 if it gave none."""

    def __init__(self, why: str, status: int = 0) -> None:
        super().__init__(why)
        self.status = status


def request(address: str, text: str | None = None, headers: dict[str, str] | None = None) -> str:
    """Fetch the address, or POST `text` to it. Return why that failed, or ""."""
    return _failure_of(partial(_request, address, text, headers or {}, 0))


def answer_to(address: str, text: str | None, headers: dict[str, str]) -> bytes:
    """Make the same request, and return the answer. Raises RequestError."""
    return _in_time(partial(_request, address, text, headers, MOST_BYTES))


def reach(address: str) -> str | None:
    """Connect to the address's server, and send no request. Return why that failed, or "".

    Return None if a proxy is in the way, so that the server cannot be tried like this.
    """
    parts = urlsplit(address)
    host = parts.hostname or ""
    if parts.scheme in _proxies(host):
        return None
    kind = HTTPSConnection if parts.scheme == "https" else HTTPConnection

    def connect() -> None:
        with closing(kind(host, parts.port or kind.default_port, timeout=TIMEOUT_S)) as connection:
            connection.connect()

    return _failure_of(connect)


def _request(address: str, text: str | None, headers: dict[str, str], most: int) -> bytes:
    parts = urlsplit(address)
    headers = {"User-Agent": "fvep-speller", **headers}
    if text is not None:
        headers.setdefault("Content-Type", "text/plain; charset=utf-8")
    login, _, host = parts.netloc.rpartition("@")
    if login:
        pair = unquote(f"{parts.username}:{parts.password or ''}")
        headers.setdefault("Authorization", f"Basic {base64.b64encode(pair.encode()).decode()}")
    path, query = quote(parts.path, _RESERVED), quote(parts.query, _RESERVED)
    url = parts._replace(netloc=host.encode("idna").decode(), path=path, query=query).geturl()
    proxies = urllib.request.ProxyHandler(_proxies(parts.hostname or ""))
    message = urllib.request.Request(url, None if text is None else text.encode(), headers)
    opener = urllib.request.build_opener(proxies, _NoRedirects)
    with opener.open(message, timeout=TIMEOUT_S) as answer:
        return bytes(answer.read(most))


def _proxies(host: str) -> dict[str, str]:
    """Return the system's proxies for a host, by scheme."""
    is_direct = host in _LOOPBACK or urllib.request.proxy_bypass(host)
    return {} if is_direct else urllib.request.getproxies()


def _failure_of(work: Callable[[], object]) -> str:
    try:
        _in_time(work)
    except RequestError as error:
        return str(error)
    return ""


def _in_time(work: Callable[[], _T]) -> _T:
    """Run `work` for TIMEOUT_S at most, which a socket's own timeout does not ensure."""
    try:
        return in_background(work).result(TIMEOUT_S)
    except HTTPError as error:
        error.close()
        why = _STATUSES.get(error.code, f"the server answers with error {error.code}")
        if 300 <= error.code < 400:
            why = "the server redirects to another address"
        raise RequestError(why, error.code) from None
    except Exception as error:  # its own text may quote the address
        why = _in_words(error.reason if isinstance(error, URLError) else error)
        raise RequestError(why) from None


def _in_words(error: object) -> str:
    if isinstance(error, TimeoutError):
        return "the server does not answer"
    if isinstance(error, socket.gaierror):
        return "the server's name is not found"
    if isinstance(error, ssl.SSLCertVerificationError):
        return "the server's certificate is not trusted"
    if isinstance(error, ssl.SSLError):
        return "no secure connection can be made"
    return "there is no connection to the server"
