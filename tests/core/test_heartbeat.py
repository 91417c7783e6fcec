"""The deadline runs out unless proof renews it."""

import math

from fvep_speller.core.heartbeat import FRESH_S, PROGRAM_S, STEADY_S, Heartbeat, OutageCause


def spend(heartbeat, seconds, report=lambda: None):
    """Return the cause if the deadline runs out in this time. It reports twice a second."""
    for _ in range(round(2 * seconds)):
        report()
        if expired := heartbeat.advance(0.5):
            return expired
    return None


def lacking(heartbeat, cause):
    return lambda: heartbeat.explain(cause)


def test_a_session_that_falls_silent_is_a_fault_whatever_it_said_last():
    for report in ("renew", "never", "standby"):
        heartbeat = Heartbeat(math.inf, math.inf)
        if report == "renew":
            heartbeat.renew()
        else:
            heartbeat.explain(OutageCause.CARER)
        if report == "standby":
            heartbeat.suspend(3600)
        assert spend(heartbeat, PROGRAM_S - 1) is None
        assert spend(heartbeat, FRESH_S + 1) is OutageCause.PROGRAM


def test_outages_add_up_until_the_proof_has_been_steady():
    heartbeat = Heartbeat(no_signal_s=10)
    for _ in range(4):
        spend(heartbeat, 2, heartbeat.renew)
        spend(heartbeat, 2, lacking(heartbeat, OutageCause.SIGNAL))
    assert heartbeat.left_s == 2
    spend(heartbeat, STEADY_S, heartbeat.renew)
    heartbeat.explain(OutageCause.SIGNAL)
    assert heartbeat.left_s == 10


def test_standby_ends_in_the_alarm_even_if_a_pause_never_would():
    heartbeat = Heartbeat(unattended_s=math.inf)
    waiting = lacking(heartbeat, OutageCause.CARER)
    heartbeat.suspend(900)
    assert spend(heartbeat, 899, waiting) is None
    assert spend(heartbeat, 1, waiting) is OutageCause.STANDBY
    assert spend(heartbeat, 2000, waiting) is None
