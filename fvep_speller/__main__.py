"""`python -m fvep_speller` is the `fvep-speller` command."""

from fvep_speller.ui.cli.main import main

raise SystemExit(main())
