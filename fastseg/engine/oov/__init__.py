"""Which heuristics for unknown words are on. The heuristics themselves are kernels. Private."""
