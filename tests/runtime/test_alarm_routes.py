"""A real session calls on every route, and keeps the routes' addresses out of its files."""

from fvep_speller.core.heartbeat import HELP
from fvep_speller.ui.cli.main import main
from tests.support.commands import KEYBOARD, Subject
from tests.support.people import profile_of
from tests.support.waiting import wait_for


def test_help_reaches_a_muted_loudspeaker_and_a_phone_that_was_away(tmp_path, screen, pulse, web):
    pulse.pactl("set-sink-mute", "speaker", "1")
    web.status = 503
    alarm = {"heartbeat": f"{web.url}/s3cret-beat", "notify": f"{web.url}/s3cret-topic"}
    subject = Subject(tmp_path, profile_of(), layout="letters", decoder="sequential", alarm=alarm)
    with subject.amplifier("--type=x<help>"), subject.run("--yes") as speller:
        speller.says("The loudspeaker is muted")
        speller.says("The heartbeat does not get through")
        speller.says("The last message to the phone failed")
        web.status = 200
        speller.says("The phone has now been told")
        wait_for(lambda: pulse.peak > 0.9, "the siren")
        screen.press(KEYBOARD, "space")
        wait_for(lambda: pulse.levels[0], "the mute to be put back")
        screen.close_window(KEYBOARD)
        assert speller.status() == 0 and "s3cret" not in speller.stderr
    assert set(web.texts) == {HELP} and "The last message to the phone failed" in subject.log
    given = [str(subject.files[0]), "--config", str(subject.config)]
    assert main(["report", *given, "--output", str(tmp_path / "report.html")]) == 0
    assert main(["export", *given, "--bids", str(tmp_path / "bids")]) == 0
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert [path for path in files if b"s3cret" in path.read_bytes()] == [subject.config]
