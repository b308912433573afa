"""The hot path, from text to tokens. docs/architecture.md follows a sentence through it. Private."""
