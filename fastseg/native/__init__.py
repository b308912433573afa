"""C helpers that every kernel shares: intrinsics, hashing and the records of a file. Private."""
