"""Pickles of release 0.2.0 look for `WithoutCoset` here."""

from grslib.channels.interface import WithoutCoset as WithoutCoset
