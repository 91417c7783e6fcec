"""Read and write the speller's files: recordings, profiles, typed text and preferences.

| Format | Its fields are in |
|---|---|
| Recording | `fvep_speller.storage.recorder` |
| Profile | `fvep_speller.storage.profiles` |
| Text and keyboard file | `fvep_speller.storage.keyboard_files` |
| Counts by day | `fvep_speller.storage.usage_file` |
| A study's journal | `fvep_speller.storage.study_files` |
| Backup | `fvep_speller.storage.backup` |
| Other programs' recordings | `fvep_speller.storage.importers` |

The files hold health data and the person's words, and are not encrypted.
"""
