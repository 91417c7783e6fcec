"""Decoders that match the EEG to the response predicted from each key's onsets and offsets.

`sequential` has five parts.

1. **Response.** The EEG is regressed on the gazed key's onsets and offsets, so that overlapping
   responses separate; a key's first onset after a rest has a term of its own. The response is up to
   four spatial patterns, each with a waveform of 350 ms, behind a delay of up to 300 ms. The
   waveforms have a Gaussian prior that was learned from public recordings. A pattern is shrunk by
   as much as noise alone could have given of it, and dropped when nothing is left.
2. **Background.** A multichannel autoregressive model of order 8 at 125 Hz whitens both the EEG and
   the prediction, and so acts as the spatial filter. It is updated every second without labels, and
   noisy samples are weighted down.
3. **Evidence.** Ten times a second each key's likelihood is set against "no key" and against
   "flicker that is no key", in a model of the gaze. A selection may begin at any moment, so a long
   rest does not slow the next key. Flicker that is no key is modelled as the keys' mean response
   plus an unknown mixture of them, whose weights scatter as the keys' own correlations do. Among
   shifted codes, a key waits while its code fits as well at a lag that is no key's.
4. **Scale.** The response is shrunk to the size that held-out calibration data showed, and a faint
   one by up to 15% more. The evidence is divided by its scatter among the other keys, which catches
   alpha as the eyes close. A look may also be weaker: each key is tested at 0.55 of that size too,
   which types after 2.5 times the usual dwell, and at 0.2, which is a gaze beside the key and types
   nothing. Under about 0.4 a look never types, and a check is the remedy. After a rest, `HELP` is
   expected far more than the language model would have it, which makes up for most of its
   `caution`.
5. **Adaptation.** Each selection is added to the regression. With zero training, the first keys are
   those under which one pattern and one waveform explain far more than under any other key. Short
   looks are pooled, by a beam of 20 key sequences over the last ten.
"""
