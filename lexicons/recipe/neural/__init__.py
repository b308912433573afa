"""The neural teacher: the states of the encoder, the head that reads them, and the labels that it gives."""
