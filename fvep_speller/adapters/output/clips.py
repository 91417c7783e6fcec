"""Sound clips in memory, and the format in which a child process pipes one to its parent."""

import io
import struct
import wave
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

# The sampling rate (0 for an error message), and the number of bytes that follow.
_HEADER = struct.Struct("<II")


class Unusable(Exception):
    """A voice or a sound file gave no sound. The message is a clause that says why."""


@dataclass(frozen=True)
class Clip:
    """A mono sound."""

    samples: bytes  # 16-bit PCM
    rate_hz: int

    @classmethod
    def of(cls, values: NDArray[np.float32], rate_hz: int) -> "Clip":
        """Make a clip from values (samples,) between -1 and 1."""
        return cls((np.clip(values, -1, 1) * 32767).astype(np.int16).tobytes(), rate_hz)

    @property
    def seconds(self) -> float:
        return len(self.samples) / 2 / self.rate_hz  # 2 bytes a sample

    def as_wav(self, volume: float) -> bytes:
        """Return the contents of a WAV file, with the samples multiplied by `volume`."""
        samples = np.frombuffer(self.samples, np.int16)
        scaled = np.multiply(samples, volume, out=np.empty_like(samples), casting="unsafe")
        with wave.open(buffer := io.BytesIO(), "wb") as file:
            file.setparams((1, 2, self.rate_hz, 0, "NONE", ""))  # 1 channel, 2 bytes a sample
            file.writeframes(scaled.data)
        return buffer.getvalue()


def send(pipe: IO[bytes], answer: Clip | Unusable) -> None:
    """Write a clip, or the reason that there is none, to a pipe."""
    if isinstance(answer, Clip):
        rate_hz, content = answer.rate_hz, answer.samples
    else:
        rate_hz, content = 0, str(answer).encode(errors="replace")
    pipe.write(_HEADER.pack(rate_hz, len(content)))
    pipe.write(content)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Clip:
    """Read a clip from a pipe. Raise Unusable if an error was sent or the pipe closed."""
    if len(header := pipe.read(_HEADER.size)) == _HEADER.size:
        rate_hz, size = _HEADER.unpack(header)
        if len(content := pipe.read(size)) == size:
            if not rate_hz:
                raise Unusable(content.decode())
            return Clip(content, rate_hz)
    raise Unusable("the program that reads it ended")
