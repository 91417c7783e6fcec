"""Set-up steps that the commands and the wizard share: checks, downloads, icons and streams."""
