"""Readers that turn other programs' files into a `Recording`, for `load_recording`.

| Format | Events are | Gaps show in |
|---|---|---|
| XDF, also `.xdfz` | Every marker stream, of text or numbers | The timestamps, in any unit |
| EDF, BDF | Annotations | The record times of EDF+D |
| BrainVision, binary or text | The marker file | The dates of `New Segment` |
| EEGLAB, also of MATLAB 7.3 | Its events | `boundary` events |
| FIF | Annotations, or `NAME-eve.fif` beside `NAME_raw.fif` | `BAD_ACQ_SKIP` |
| Tables of text | Marker columns | The packet counter and the timestamps |

A trigger channel gives events in any format, and a packet counter shows losses in all but XDF. A
single file may be packed with gzip. One that is cut short is read as far as it goes, with a note.

Real files were at hand for XDF, EDF, BDF, BrainVision, FIF, EEGLAB, muse-lsl and the OpenBCI GUI.
The other tables, EDF+D and MATLAB 7.3 were tried only on files written from descriptions of those
formats.
"""
