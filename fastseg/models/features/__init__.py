"""The feature templates and weights that the log-linear models share."""
