#!/usr/bin/env bash
# Builds the native programs, then runs one of the testbed's scenarios. "hil/run.sh --help" lists them.
# usage: hil/run.sh SCENARIO [--seed N] [--json]
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=toolchain/environment.sh
source "$root/toolchain/environment.sh"

"$root/toolchain/build.sh" "$native_rid" fswd fsw testbed
exec "$root/out/$native_rid/testbed" "$@"
