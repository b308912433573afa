"""A seeded fuzzer for fastseg's parsers and kernels. `python -m tests.fuzz --help` says how to run it."""
