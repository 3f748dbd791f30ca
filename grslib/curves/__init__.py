"""Sweeps, crossings, plots and CSV files."""
