"""Memoryless channels. Pickles of release 0.1 find their classes here."""

from grslib.channels.interface import BEC, BPSK, BSC, DMC, PAM3

__all__ = ["BEC", "BPSK", "BSC", "DMC", "PAM3"]
