"""Fingerprints of users' functions, under which their counts are stored."""
