"""The child process that synthesises speech or decodes a sound file.

Both run native code on files from elsewhere. In a process of its own, a crash or a hang costs one
sentence, and the work has a lower priority than the stimulus and the decoder.
"""

import os
import queue
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from fvep_speller.core.processes import take_stdin, take_stdout

_NICENESS = 10  # added to the Unix nice value; higher is a lower priority
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000  # Windows


def command(*arguments: str) -> list[str]:
    """Return the command line that starts this process.

    With `sound FILE` it writes one audio clip to stdout. With `voice FILE RATE` it writes one clip
    for each line on stdin.
    """
    return [sys.executable, "-P", "-m", "fvep_speller.adapters.output.child", *arguments]


def main(kind: str, file: str, rate: str = "1") -> None:
    """Write the clips to stdout, or an `Unusable` that says why there are none."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent
    _lower_priority()
    _stay_offline()
    answers = take_stdout()
    # The libraries load only now, because they read the environment as they do.
    from fvep_speller.adapters.output.clips import Unusable, send

    try:
        if kind == "sound":
            from fvep_speller.adapters.output.sound_files import decode

            send(answers, decode(Path(file)))
        else:
            lines = _lines_while_parent_lives()
            from fvep_speller.adapters.output.synthesis import Synthesiser

            synthesiser = Synthesiser(Path(file), float(rate))
            for line in lines:
                send(answers, synthesiser.say(line))
    except Unusable as refusal:
        send(answers, refusal)
    except Exception as error:  # each library has its own, and a damaged file can raise any
        send(answers, Unusable(" ".join(str(error).split())[:200] or type(error).__name__))


def _lower_priority() -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    if sys.platform == "win32":
        import ctypes

        this_process = ctypes.c_void_p(-1)  # Windows' handle for the calling process
        ctypes.windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)


def _stay_offline() -> None:
    """Forbid network connections in this process.

    ONNX Runtime reports to Microsoft by default, and Piper fetches data for some languages.
    """

    def refuse(event: str, _: object) -> None:
        if event in ("socket.connect", "socket.getaddrinfo"):
            raise OSError("it needs data from the internet")

    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    sys.addaudithook(refuse)


def _lines_while_parent_lives() -> Iterator[str]:
    """Return stdin's lines. A thread reads them, and exits at their end even in mid-sentence."""
    pipe = take_stdin()
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()

    def read() -> None:
        for line in pipe:
            lines.put(line.decode().strip())
        os._exit(0)

    threading.Thread(target=read, daemon=True).start()
    return iter(lines.get, None)  # endless, since None is never queued


if __name__ == "__main__":
    main(*sys.argv[1:])
