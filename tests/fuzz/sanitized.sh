#!/bin/sh
# Usage: tests/fuzz/sanitized.sh COMMAND...
# Runs a command inside build/sanitized, a copy of the checkout whose kernels are built with AddressSanitizer
# and UBSan. Needs Linux and GCC. PYTHON names the interpreter; the default is the checkout's .venv.
set -eu
[ $# -gt 0 ] || { echo "usage: $0 COMMAND..." >&2; exit 2; }
root=$(cd "$(dirname "$0")/../.." && pwd)
copy=$root/build/sanitized

absolute() {
    found=$(command -v "$1") || { echo "$0: $1: not found" >&2; exit 127; }
    case $found in /*) echo "$found" ;; */*) echo "$PWD/$found" ;; *) echo "$found" ;; esac
}
[ -n "${PYTHON:-}" ] || { PYTHON=$root/.venv/bin/python; [ -x "$PYTHON" ] || PYTHON=python3; }
PYTHON=$(absolute "$PYTHON")
PATH=$(dirname "$PYTHON"):$PATH
program=$(absolute "$1")
shift

"$PYTHON" "$root/tests/fuzz/build.py" "$copy"

# The C++ library comes early too, or the sanitizer cannot follow the exceptions that marisa-trie throws.
LD_PRELOAD="$("${CC:-gcc}" -print-file-name=libasan.so) $("${CC:-gcc}" -print-file-name=libstdc++.so.6)"
export LD_PRELOAD PATH
# Python frees little at exit, so leaks are not looked for.
export ASAN_OPTIONS="detect_leaks=0:allocator_may_return_null=1:malloc_context_size=2:quarantine_size_mb=32:${ASAN_OPTIONS:-}"
export UBSAN_OPTIONS="print_stacktrace=1:${UBSAN_OPTIONS:-}"
export PYTHONMALLOC=malloc PYTHONPATH="$copy"
# pytest holds back standard error by default, and a report would die with the process.
export PYTEST_ADDOPTS="--capture=sys ${PYTEST_ADDOPTS:-}"
cd "$copy"
exec "$program" "$@"
