"""The one way through a command's data: reader, texts, job, writer. Private."""
