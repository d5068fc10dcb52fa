#!/usr/bin/env bash
# Builds the native programs into out/RID.
# usage: toolchain/build.sh [RID [PROGRAM...]]    RID: linux-x64 or linux-arm64; PROGRAM: fswd, fsw or testbed
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=toolchain/environment.sh
source toolchain/environment.sh

rid=${1:-$native_rid}
programs=("${@:2}")
[ ${#programs[@]} -gt 0 ] || programs=(fswd fsw)
declare -A project=([fswd]=src/Daemon [fsw]=toolchain/Cli [testbed]=hil/Testbed)
choose_linker "$rid"

for program in "${programs[@]}"; do
  [ -n "${project[$program]:-}" ] || { echo "build.sh: no program \"$program\", expected fswd, fsw or testbed" >&2; exit 2; }

  # Even a build with nothing to do takes seconds, and the scripts that call this one are run often.
  built=out/$rid/$program
  if [ -x "$built" ] && [ -z "$(find Directory.* global.json src toolchain hil -newer "$built" -print -quit)" ]; then continue; fi
  echo "Building out/$rid/$program" >&2
  dotnet publish "${project[$program]}" -c Release -r "$rid" -o "out/$rid" -v quiet \
    -p:CopyOutputSymbolsToPublishDirectory=false -p:PublishDocumentationFiles=false "${cross[@]}" >&2
  touch "$built"
done
