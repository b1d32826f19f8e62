"""Kernels as code that stands alone. Each writer reads its own output back and has that verified."""
