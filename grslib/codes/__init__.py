"""Codes, and the fields they are built on."""
