"""The parsed arguments under the names that some commands still use."""

from argparse import Namespace

from fastseg.cli import options


def InputSettings(args: Namespace) -> Namespace:
    return args


def SegmenterSettings(args: Namespace) -> Namespace:
    return Namespace(**vars(args) | {"files": options.side_files(args), "input": args})
