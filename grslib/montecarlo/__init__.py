"""Seeded batches of frames, their counts, and where they run."""
