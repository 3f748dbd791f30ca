"""All that knows numba and LLVM: the decorators for kernels, their cache, and operations on short vectors."""
