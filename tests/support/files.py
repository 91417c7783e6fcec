"""A short, known recording, and writers for the formats of other programs."""

import numpy as np

from fvep_speller.core.markers import Marker
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.storage import xdf_format as xdf
from fvep_speller.storage.sources import load_recording
from tests.support.people import configured

RATE_HZ, SECONDS = 200, 8
NAMES = ("O1", "Oz", "O2", "POz")
EVENTS = ((210, 3), (530, 1), (905, 2), (1300, 7))  # sample and code
COUNT = RATE_HZ * SECONDS
EEG = np.random.default_rng(0).normal(0, 8, (COUNT, 128)).round(1)
ALL = np.arange(COUNT)


def without(begin, end):
    return np.r_[:begin, end:COUNT]


def trigger(length=1, resting=0):
    levels = np.full(COUNT, float(resting))
    for sample, code in EVENTS:
        levels[sample : sample + length] = code
    return levels


def holds_the_truth(path, rows=ALL, names=NAMES, rate_hz=RATE_HZ, text="{}", **settings):
    """Returns the recording, if each sample has its value and time, and each event its sample."""
    recording = load_recording(path, config := configured(**settings))
    picks = config.picks_of(recording.stream).columns if names is None else None
    columns = picks or [recording.stream.ch_names.index(name) for name in names]
    assert recording.stream.rate_hz == rate_hz
    np.testing.assert_allclose(recording.samples[:, columns], EEG[rows, : len(columns)], atol=0.02)
    origin_s = recording.stamps_s[0]
    np.testing.assert_allclose((recording.stamps_s - origin_s) * rate_hz, rows, atol=0.01)
    found = [(round((t - origin_s) * rate_hz), x) for t, x in recording.markers if x[-1].isdigit()]
    assert found == [(sample, text.format(code)) for sample, code in EVENTS if sample <= rows[-1]]
    return recording


def write_edf(path, rows=ALL, names=NAMES, more=(), notes=None, unit="uV"):
    """Records of a second. `more` has further channels by name, and `notes` (sample, bytes)."""
    width, channels = 2 + (path.suffix == ".bdf"), dict(more)
    top, kind = 256**width // 2 - 1, path.suffix[1:].upper()
    digital = [EEG[rows, i] * 10 for i in range(len(names))] + [x[rows] for x in channels.values()]
    signals = [(name, unit, -320, 320, -3200, 3200, RATE_HZ) for name in names]
    signals += [(name, "", -top, top, -top, top, RATE_HZ) for name in channels]
    signals += [(f"{kind} Annotations", "", -1, 1, -top, top, 40)] * (notes is not None)
    starts, is_broken = rows[::RATE_HZ], len(rows) <= rows[-1]
    form = f"{kind}+{'CD'[int(is_broken)]}" * (notes is not None)
    text = f"{'0' if width == 2 else 'ÿBIOSEMI':168}01.01.2400.00.00{256 * (len(signals) + 1):<8}"
    text += f"{form:44}{len(starts):<8}{1:<8}{len(signals):<4}"
    for field, size in zip(
        (0, None, 1, 2, 3, 4, 5, None, 6, None), (16, 80, 8, 8, 8, 8, 8, 80, 8, 32), strict=True
    ):
        text += "".join(f"{'' if field is None else x[field]:<{size}}" for x in signals)
    content, numbers = text.encode("latin-1"), np.round(digital).astype("<i4")
    for i, start in enumerate(starts):
        record = numbers[:, i * RATE_HZ : (i + 1) * RATE_HZ].ravel()
        content += record.view("u1").reshape(-1, 4)[:, :width].tobytes()
        if notes is not None:
            own = [
                b"+%g\x14%b\x14\0" % (at / RATE_HZ, x)
                for at, x in notes
                if 0 <= at - start < RATE_HZ
            ]
            content += b"".join([b"+%g\x14\x14\0" % (start / RATE_HZ), *own]).ljust(
                40 * width, b"\0"
            )
    path.write_bytes(content)
    return path


def write_xdf(path, *streams, more=(), unit_s=1.0):
    """The EEG with `more` channels, and `streams` of (name, rate, samples' numbers, values)."""
    channels = dict(zip(NAMES, EEG.T, strict=False)) | dict(more)
    eeg = ("amplifier", RATE_HZ, ALL, np.column_stack(list(channels.values())))
    content = xdf.file_header("2024-01-01T00:00:00")
    for number, (name, rate_hz, samples, values) in enumerate([eeg, *streams], 1):
        ch_names = tuple(channels) if number == 1 else ("",)
        stream = StreamDescription(name, rate_hz, ch_names, *[("",) * len(ch_names)] * 2)
        stamps, is_text = (100 + np.array(samples) / RATE_HZ) / unit_s, isinstance(values[0], str)
        kind = "EEG" if number == 1 else "Markers"
        content += xdf.stream_header(number, stream, kind, "str" if is_text else "float64")
        if is_text:
            content += xdf.strings(number, list(map(Marker, stamps, values)))
        else:
            content += xdf.numbers(number, np.reshape(values, (len(stamps), -1)) * 1.0, stamps)
        content += xdf.stream_footer(number, len(stamps))
    path.write_bytes(content)
    return path


def table_text(columns, rows=ALL, above="", delimiter=",", has_names=True):
    """`columns` are pairs of a name, and a value for every sample or one for all."""
    cells = [np.broadcast_to(values, COUNT)[rows].tolist() for _, values in columns]
    lines = [[name for name, _ in columns]] * has_names + list(zip(*cells, strict=True))
    return above + "".join(delimiter.join(map(str, line)) + "\n" for line in lines)
