"""Fuzz fastseg's parsers and kernels. A case is a target and a seed, so every finding can be replayed.

Run it through tests/fuzz/sanitized.sh to see memory errors and undefined behaviour too.
"""

import argparse
import sys
import time

from tests.fuzz import runner
from tests.fuzz.targets import TARGETS


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"default: all of {', '.join(TARGETS)}")
    parser.add_argument("--minutes", type=float, default=1, help="of CPU time (default: 1)")
    parser.add_argument("--seed", type=int, help="of each target's first case (default: from the clock)")
    parser.add_argument("--replay", action="store_true", help="run only that first case, in this process")
    args = parser.parse_args()
    if unknown := set(args.targets) - set(TARGETS):
        parser.error(f"unknown target {min(unknown)!r}: choose from {', '.join(TARGETS)}")
    targets = {name: TARGETS[name] for name in args.targets or TARGETS}
    seed = int(time.time()) * 10**6 if args.seed is None else args.seed
    if args.replay:
        for target in targets.values():
            runner.run_case(target.function, seed)
        return 0
    return 1 if runner.fuzz(targets, seed, 60 * args.minutes) else 0


if __name__ == "__main__":
    sys.exit(main())
