"""From one Helmholtz function to vectorised machine code. See docs/kernels.md."""
