"""Every case of ../shared/cases*.jsonl that rests on rules. benchmarks/everyday.py scores the others."""

import json

from benchmarks.everyday import RULE_KINDS, fault


def test_every_case_that_rests_on_rules_passes(shared):
    lines = [line for path in sorted(shared.glob("cases*.jsonl")) for line in path.read_bytes().splitlines()]
    cases = [case for case in map(json.loads, lines) if case["kind"] in RULE_KINDS]
    assert len(cases) > 80
    assert {case["text"]: found for case in cases if (found := fault(case, None))} == {}
