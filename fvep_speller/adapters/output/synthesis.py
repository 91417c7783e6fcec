"""Synthesises speech with the neural voice Piper. Only the child process imports this.

The German, Spanish and French voices have not been run.
"""

import json
from pathlib import Path

import numpy as np
import onnxruntime  # type: ignore[import-untyped, unused-ignore]
from piper import PiperConfig, PiperVoice, SynthesisConfig

from fvep_speller.adapters.output.clips import Clip, Unusable
from fvep_speller.adapters.output.wording import spans

# Memory grows with the length of the sound that is made in one go, and a few digits make many
# phonemes. This many are about 5 s.
MOST_PHONEMES = 100
_PEAK = 0.95  # each clip is normalised to this share of full scale


class Synthesiser:
    """A Piper voice loaded from its .onnx file. `rate` is relative to its normal speed."""

    def __init__(self, file: Path, rate: float) -> None:
        config = _read_config(file)
        onnxruntime.disable_telemetry_events()  # Windows' own tracing ignores the environment
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        # With these the process would keep the memory of its longest sentence.
        options.enable_cpu_mem_arena = options.enable_mem_pattern = False
        try:
            session = onnxruntime.InferenceSession(str(file), options, ["CPUExecutionProvider"])
        except Exception as error:  # its errors have no base class of their own
            raise Unusable("it is cut short, damaged or not a voice") from error
        self._piper = PiperVoice(session, config, download_dir=file.parent)
        self._settings = SynthesisConfig(length_scale=config.length_scale / rate)
        self._most_phonemes = round(MOST_PHONEMES * min(rate, 1))  # slow speech lasts longer

    def say(self, text: str) -> Clip:
        """Return the speech for `text`; an empty clip if the voice can pronounce none of it."""
        piper, rate_hz = self._piper, self._piper.config.sample_rate
        parts = [
            piper.phoneme_ids_to_audio(piper.phonemes_to_ids(phonemes[span]), self._settings)
            for phonemes in piper.phonemize(text)
            for span in spans(phonemes, self._most_phonemes)
            if phonemes
        ]
        if not parts:
            return Clip(b"", rate_hz)
        sound = np.concatenate([np.asarray(part).ravel() for part in parts])
        if not 0 < (peak := float(np.abs(sound).max())) < np.inf:
            raise Unusable("it is damaged, and makes no sound")
        return Clip.of(sound * (_PEAK / peak), rate_hz)


def _read_config(file: Path) -> PiperConfig:
    """Read the .onnx.json file beside a voice. Raise Unusable if either file is missing."""
    beside = file.with_name(f"{file.name}.json")
    if not file.is_file():
        raise Unusable("it is not there")
    if not beside.is_file():
        raise Unusable(f"{beside.name} is not beside it")
    try:
        return PiperConfig.from_dict(json.loads(beside.read_bytes()))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Unusable(f"{beside.name} is damaged") from error
