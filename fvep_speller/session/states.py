"""The session's states, and the one table of how it moves between them.

A task is what the person does: typing, copying, a calibration, a study, or a check (a short
recalibration).
"""

from enum import Enum, auto
from typing import NamedTuple

STANDBY_MINUTES = (15, 30, 60, 120, 600)  # that a carer can choose from


class State(Enum):
    """What a session is doing."""

    WARNING = auto()  # the flicker warning shows, until a carer accepts it
    ACCEPTED = auto()  # the same warning for a moment, as it was accepted on the command line
    WAITING = auto()  # for the EEG, the window or the decoder; it goes on by itself
    RUNNING = auto()  # the task runs; nothing flickers in any other state
    RESULT = auto()  # the result of a task shows for some seconds
    FAILED = auto()  # a calibration failed, and there is no earlier one to type with
    PAUSED = auto()
    STANDBY = auto()  # paused by a carer, with no alarm for a chosen time
    FINISHED = auto()  # what the command line asked for is done, and its result shows
    ENDED = auto()


class Event(Enum):
    """What may move a session to another state."""

    # A carer's:
    START = auto()
    PAUSE = auto()
    STANDBY = auto()
    STOP = auto()
    NEW_TASK = auto()  # a calibration was asked for, or cancelled
    # The session's own:
    READY = auto()  # the EEG, the window and the decoder all work
    FAULT = auto()  # one of them does not
    TIME_UP = auto()  # a message has been shown for long enough
    RESULT = auto()  # a task has a result to show
    FAILURE = auto()  # a calibration failed, and the session cannot go on without one
    DONE = auto()  # what the command line asked for is done


class Command(Enum):
    """What a carer can ask of a session, with the text of its button."""

    START = "Start"  # if the alarm sounds it only clears that; it also wakes a sleeping keyboard
    PAUSE = "Pause"
    STANDBY = "Standby"  # for the shortest time, and for a longer one if it is asked again
    CHECK = "Check"
    CALIBRATE = "Calibrate"
    CANCEL = "Cancel"  # the calibration or the check
    TAKE_AMPLIFIER = "Take the other amplifier"  # accept another stream of the same name
    STOP = "Stop"


class Standby(NamedTuple):
    """A carer's request for a pause that calls nobody until it has lasted `seconds`."""

    seconds: float

    @classmethod
    def after(cls, left_s: float) -> "Standby":
        """Return the next choice that is longer than the time left, or else the shortest."""
        longer = (x for x in STANDBY_MINUTES if 60 * (x - 1) > left_s)
        return cls(60 * next(longer, STANDBY_MINUTES[0]))


# The carer's keys in the keyboard's window. The letters work only while it shows a message.
KEYS = {
    "space": Command.START,
    "escape": Command.PAUSE,
    "s": Command.STANDBY,
    "c": Command.CANCEL,
    "a": Command.TAKE_AMPLIFIER,
    "q": Command.STOP,
}


_S, _E = State, Event
_ANY = {_E.STANDBY: _S.STANDBY, _E.DONE: _S.FINISHED, _E.STOP: _S.ENDED}
_HALTED = _ANY | {_E.START: _S.WAITING}
_WORKING = _ANY | {_E.PAUSE: _S.PAUSED, _E.RESULT: _S.RESULT, _E.FAILURE: _S.FAILED}

# An event that a state does not list changes nothing. Only START leads on from WARNING, PAUSED and
# STANDBY, so flicker never begins or returns without consent.
TRANSITIONS: dict[State, dict[Event, State]] = {
    _S.WARNING: _HALTED,
    _S.ACCEPTED: _HALTED | {_E.TIME_UP: _S.WAITING, _E.PAUSE: _S.WARNING},
    _S.WAITING: _WORKING | {_E.READY: _S.RUNNING},
    _S.RUNNING: _WORKING | {_E.FAULT: _S.WAITING, _E.NEW_TASK: _S.WAITING},
    _S.RESULT: _HALTED | {_E.TIME_UP: _S.WAITING, _E.NEW_TASK: _S.WAITING, _E.PAUSE: _S.PAUSED},
    _S.FAILED: _HALTED | {_E.NEW_TASK: _S.WAITING},
    _S.PAUSED: _HALTED,
    _S.STANDBY: _HALTED,
    _S.FINISHED: {_E.TIME_UP: _S.ENDED, _E.STOP: _S.ENDED},
    _S.ENDED: {},
}
AWAITS_CARER = frozenset({_S.WARNING, _S.FAILED, _S.PAUSED, _S.STANDBY})
