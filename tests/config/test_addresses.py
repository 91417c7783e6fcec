"""`alarm.heartbeat` and `alarm.notify`: what is accepted, and that no error gives them away."""

from pathlib import Path

import pytest

from fvep_speller.config.editing import edited
from fvep_speller.config.load import parse_config
from fvep_speller.core.errors import UsageError


def load(text):
    return parse_config(text if isinstance(text, bytes) else text.encode(), Path("s.yaml"))


@pytest.mark.parametrize(
    "address",
    ["https://a.example/s3cret", "HTTP://[::1]:80/s3cret?a=b", "https://me:s3cret@bücher.example"],
)
def test_an_address_is_kept_as_written_and_out_of_repr(address):
    config = load(f"alarm:\n  notify: {address}\n  heartbeat: off\n  command: page s3cret")
    assert config.alarm.routes == {
        "command": ("page", "s3cret"),
        "heartbeat": "",
        "notify": address,
    }
    assert "s3cret" not in f"{config} {config!r} {config.session_settings}"


@pytest.mark.parametrize("text", [b"", b"alarm: {}", b"alarm:\n  notify: http://old/x  # mine\n"])
def test_the_wizard_can_write_an_address_and_erase_it(text):
    for address in ("https://[::1]/a,b?c={d}&e=*", ""):
        text = edited(text, {"alarm.notify": address})
        assert load(text).alarm.notify == address


@pytest.mark.parametrize("key", ["notify", "heartbeat"])
@pytest.mark.parametrize(
    ("written", "advice"),
    [
        ("a.example/s3cret", "begins with https://"),
        ("file:///s3cret", "begins with https://"),
        ("[https://a.example/s3cret]", "one whole address"),
        ("https://a.example/my s3cret", "no spaces"),
        ('"https://a.example/\\ns3cret"', "line breaks"),
        ("https://a.example/#s3cret", "%23"),
        ("https:///s3cret", "name or port"),
        ("https://a.example:s3cret", "name or port"),
        ("https://a.example:99999/s3cret", "name or port"),
        ("https://a..example/s3cret", "name or port"),
        ("https://a,example/s3cret", "name or port"),
        ("https://[::1/s3cret", "name or port"),
    ],
)
def test_a_bad_address_gets_its_line_and_advice_and_is_not_quoted(key, written, advice):
    with pytest.raises(UsageError, match=f"line 2: alarm.{key} cannot be as written") as caught:
        load(f"alarm:\n  {key}: {written}")
    assert advice in str(caught.value) and "s3cret" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("alarm: a.example/s3cret", "a section with the keys"),
        ("alarm:\n  notify:a.example/s3cret", "a section with the keys"),
        ("alarm: {notify:a.example/s3cret: x}", "put a space after 'notify:'"),
        ("alarm: {no_signal_s: 'https://a.example/s3cret'}", "give seconds"),
        ("alarm: {no_signal_s: soon}", "cannot be 'soon'"),
        ('alarm: {command: "page \'s3cret"}', "quote is not closed"),
        (b"alarm:\n  notify: https://a.example/s3cret\xe9", "UTF-8"),
        ("alarm: {notify: 'http://a/s3cret', heartbeat: 'http://a/s3cret'}", "count as a beat"),
    ],
)
def test_other_mistakes_near_an_address_do_not_quote_it(text, advice):
    with pytest.raises(UsageError, match=advice) as caught:
        load(text)
    assert "s3cret" not in str(caught.value)
