"""What stands behind the calls of `Segmenter` other than `cut`."""
