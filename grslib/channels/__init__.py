"""Memoryless channels. Pickles of release 0.1.0 look for their classes here."""

from grslib.channels.custom import CustomChannel
from grslib.channels.discrete import BEC, BSC, DMC
from grslib.channels.fading import Rayleigh
from grslib.channels.gaussian import BPSK, PAM, PAM3, GaussianChannel
from grslib.channels.interface import Channel

__all__ = ["BEC", "BPSK", "BSC", "DMC", "PAM", "PAM3", "Channel", "CustomChannel", "GaussianChannel", "Rayleigh"]
