"""Weight spectra, low-weight codewords and the minimum distance."""
