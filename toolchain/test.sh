#!/usr/bin/env bash
# Builds the native programs, then runs every test. Arguments go to "dotnet test", such as --filter NAME.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=toolchain/environment.sh
source toolchain/environment.sh

toolchain/build.sh "$native_rid" fswd fsw testbed
dotnet test Fsw.sln -c Release "$@"
