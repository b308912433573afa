"""Cython kernels, a file per job. Private: they change without notice."""
