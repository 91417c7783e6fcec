"""A real LSL outlet whose first channel counts its samples."""

import threading
import uuid

import numpy as np
import pylsl


class Outlet:
    def __init__(
        self,
        name,
        kind="EEG",
        labels=("n", "Oz"),
        stamp=lambda t: t,
        silent=False,
        read=None,
        source_id=None,
    ):
        self.source_id = source_id or uuid.uuid4().hex
        info = pylsl.StreamInfo(name, kind, len(labels), 250, "float32", self.source_id)
        self.info = info
        if any(labels):
            info.set_channel_labels(list(labels))
        self._outlet, self._stamp, self._channels = pylsl.StreamOutlet(info), stamp, len(labels)
        self.uid = self._outlet.get_info().uid()
        self._read = read  # gives the last channel, in place of noise
        self._stop = threading.Event()
        self._thread = threading.Thread(target=(lambda: None) if silent else self._send)
        self.origin_s = pylsl.local_clock()

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self._stop.set()
        self._thread.join()
        self._outlet = None

    def _send(self):
        sent, rng = 0, np.random.default_rng(0)
        while not self._stop.wait(0.01):
            while (time_s := self.origin_s + sent / 250) < pylsl.local_clock():
                values = [sent, *rng.normal(0, 10, self._channels - 1)]
                values[-1] = self._read() if self._read else values[-1]
                self._outlet.push_sample(values, self._stamp(time_s))
                sent += 1
