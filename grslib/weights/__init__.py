"""Weight spectra, low-weight codewords and the minimum distance.

`distance.py` and `low_weights.py` are built on two methods, `proof.py` and `sampling.py`. Each method has a kernel
file, and the two share `pairs_kernel.py` and the arrays in `workspace.py`. `effort.py` runs their batches on threads.
`exact.py` lists small codes whole, and `multipliers.py` searches for good GRS codes.
"""
