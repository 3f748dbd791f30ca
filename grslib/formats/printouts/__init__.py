"""Matrices in text, as people type them and as programs print them.

`reader` leads through the steps. `elements` turns field elements such as w^2 into numbers, `statements` separates the
matrices from the words around them, `brackets` splits one matrix into rows, and `tables` removes headers and an index.
If a file cannot be read, `notations` looks for a known notation that explains why.
"""
