"""Systematic forms and the decoders built on them. Modules named `*_kernel` hold compiled code only."""
