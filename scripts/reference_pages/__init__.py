"""A module for each generated page of docs/reference. See write_reference_pages.py."""
