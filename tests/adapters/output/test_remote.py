"""The heartbeat and the phone, against a web server on loopback."""

import base64
import shutil
import ssl
import subprocess
import sys
import time
from itertools import pairwise

import pytest

from fvep_speller.adapters.output import remote
from fvep_speller.adapters.output.alarm import Annunciator
from fvep_speller.adapters.output.remote import Allowance, HeartbeatSender, send_beat, send_message
from fvep_speller.adapters.output.troubles import Trouble
from fvep_speller.core.heartbeat import HELP
from tests.support.waiting import wait_for

DAY_S = 86400


class Clock:
    now_s = 0.0

    def __call__(self):
        return self.now_s


@pytest.fixture
def bell(monkeypatch):
    monkeypatch.setattr("fvep_speller.adapters.output.alarm.play", lambda *_, **__: True)
    monkeypatch.setattr(remote, "FIRST_RETRY_S", 0.01)
    told = []
    bell = Annunciator(told.append)
    bell.told = told
    yield bell
    bell.close()


@pytest.fixture
def beating(web):
    """Gives proof four times a second of simulated time, and returns when each fetch began."""
    clock, told = Clock(), []
    sender = HeartbeatSender(f"{web.url}/secret", Trouble(told.append, "mended", clock), clock)

    def beat_for(seconds):
        times_s = []
        for _ in range(4 * seconds):
            count = len(web.requests)
            sender.beat()
            sender.fetch.result(20)
            times_s += [clock.now_s] * (len(web.requests) - count)
            clock.now_s += 0.25
        return times_s

    beat_for.told = told
    return beat_for


@pytest.mark.parametrize("status", [200, 500])
def test_the_heartbeat_comes_at_once_then_each_minute_and_under_five_times(beating, web, status):
    web.status = status
    times_s = beating(300)
    assert times_s[0] == 0 and len(times_s) >= 5
    assert all(12 < later - earlier <= 60 for earlier, later in pairwise(times_s))
    assert {(x.method, x.path) for x in web.requests} == {("GET", "/secret")}


def test_there_is_no_heartbeat_without_proof(bell, web, monkeypatch):
    monkeypatch.setattr(remote, "BEAT_S", 0.0)
    web.status = 500  # not even to try a failed one again
    bell.connect(heartbeat=f"{web.url}/beat", notify=f"{web.url}/topic")
    bell.beat()
    bell.set("fault")
    wait_for(lambda: len(web.texts) >= 5 and len(bell.told) == 2, "time to pass")
    assert all(text in bell.warning for text in bell.told)
    bell.close()
    bell.beat()
    assert [x.path for x in web.requests].count("/beat") == 1


def test_one_lost_beat_is_no_news_and_a_long_outage_is_told_once_an_hour(beating, web):
    beating(50)
    web.status = 503
    beating(25)
    web.status = 200
    beating(50)
    assert beating.told == []
    web.status = 503
    beating(3700)
    web.status = 200
    beating(50)
    first, again, last = beating.told
    assert first == again and "error 503" in first and last == "mended"


def test_a_fault_that_comes_and_goes_does_not_flood_the_carer():
    clock, told = Clock(), []
    trouble = Trouble(told.append, "mended", clock)
    for clock.now_s in range(3600):
        trouble.report("broken" if clock.now_s % 2 else "")
    assert told == ["broken", "mended"] * 12 and trouble.warning == "broken"


def test_a_server_that_never_answers_holds_up_nothing(bell, web, monkeypatch):
    monkeypatch.setattr(remote, "BEAT_S", 0.0)
    web.answers.clear()
    bell.connect(heartbeat=web.url, notify=web.url)
    began_s = time.monotonic()
    bell.set(HELP)
    for _ in range(1000):
        bell.beat()
    bell.set("")
    assert time.monotonic() - began_s < 2
    wait_for(lambda: len(web.requests) == 2, "one request of each kind")
    web.answers.set()


def test_the_phone_gets_each_cause_once_by_post(bell, web):
    bell.connect(notify=f"{web.url}/topic")
    for count, cause in ((1, "Kein EEG für Ü"), (2, HELP), (2, HELP), (2, ""), (3, HELP)):
        bell.set(cause)
        wait_for(lambda count=count: len(web.texts) == count, "the message")
    bell.set("")
    bell.close()
    assert web.texts == ["Kein EEG für Ü", HELP, HELP] and bell.told == []
    assert web.requests[0].path == "/topic" and web.requests[0].headers["Priority"] == "urgent"


def test_a_call_just_before_the_end_is_still_sent(bell, web):
    bell.connect(notify=web.url)
    bell.set(HELP)
    bell.close()
    assert web.texts == [HELP]


def test_a_message_is_sent_again_while_it_fails_and_the_carer_is_told_once(bell, web):
    web.status = 429
    bell.connect(notify=f"{web.url}/secret")
    bell.set(HELP)
    wait_for(lambda: len(web.texts) >= 4, "four tries")
    assert bell.told == [bell.warning] and "too many" in bell.warning
    web.status = 200
    wait_for(lambda: len(bell.told) == 2, "the message to get through")
    assert "has now been told" in bell.told[1] and not bell.warning


def test_an_alarm_that_nobody_clears_is_repeated_within_the_allowance(bell, web, monkeypatch):
    monkeypatch.setattr(remote, "REPEAT_S", 0.0)
    bell.connect(notify=web.url)
    bell.set("first")
    wait_for(lambda: len(web.texts) == 10, "the repeats")
    bell.set("second")
    wait_for(lambda: "second" in web.texts, "the new alarm")
    bell.close()
    assert web.texts == ["first"] * 10 + ["second"]


@pytest.mark.parametrize("is_repeat", [False, True])
def test_a_day_of_faults_leaves_messages_for_help(is_repeat):
    clock, sent = Clock(), 0
    allowance = Allowance(clock)
    for clock.now_s in range(0, DAY_S + 1, 10):
        if allowance.allows("fault", is_repeat):
            allowance.spend()
            sent += 1
    assert 140 <= sent <= 164 and allowance.allows(HELP, is_repeat=False)


@pytest.mark.parametrize(
    ("status", "words"), [(302, "redirects"), (404, "does not know"), (401, "password")]
)
def test_a_refusal_is_put_in_plain_words_without_the_address(web, status, words):
    web.status = status
    for warning in (send_beat(f"{web.url}/secret"), send_message(f"{web.url}/secret", "x")):
        assert words in warning and "secret" not in warning and "127" not in warning
    assert len(web.requests) == 2


def test_a_server_that_is_silent_or_gone_is_a_failure(web, monkeypatch):
    monkeypatch.setattr("fvep_speller.adapters.output.web.TIMEOUT_S", 0.2)
    web.answers.clear()
    assert "does not answer" in send_beat(web.url)
    web.stop()
    assert "no connection" in send_beat(web.url)


def test_a_password_and_other_alphabets_may_be_in_the_address(web):
    assert send_message(web.url.replace("//", "//me:p%40ss@") + "/zoë?auth=a%2Fb", "x") == ""
    (request,) = web.requests
    assert request.path == "/zo%C3%AB?auth=a%2Fb"
    assert base64.b64decode(request.headers["Authorization"].split()[1]) == b"me:p@ss"


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_https_needs_a_certificate_that_is_trusted(web, tmp_path, monkeypatch):
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key "
    command += "-out certificate -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    web.socket = context.wrap_socket(web.socket, server_side=True)
    address = web.url.replace("http", "https")
    assert "not trusted" in send_message(address, "refused")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "certificate"))
    assert send_message(address, "taken") == "" and web.texts == ["taken"]


def test_the_watchdog_loads_no_network_code_until_it_needs_it():
    code = "import sys, fvep_speller.adapters.output.alarm; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"ssl", "http.client", "urllib.request"} & set(loaded)
