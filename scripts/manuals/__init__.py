"""Builds the manual: its generated pages, the site, and the API reference."""
