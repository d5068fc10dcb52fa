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

# Even a build with nothing to do takes seconds, and the scripts that call this one are run often.
is_up_to_date() {
  local built=$1
  [ -x "$built" ] || return 1
  [ -z "$(find Directory.* global.json src toolchain hil -newer "$built" -print -quit)" ]
}

for program in "${programs[@]}"; do
  [ -n "${project[$program]:-}" ] || fail_usage "no program \"$program\", expected fswd, fsw or testbed"
  built=out/$rid/$program
  if is_up_to_date "$built"; then continue; fi

  # The daemon's stack traces have only addresses, so its symbols are kept.
  keeps_symbols=false
  if [ "$program" = fswd ]; then keeps_symbols=true; fi

  echo "Building $built" >&2
  dotnet publish "${project[$program]}" -c Release -r "$rid" -o "out/$rid" -v quiet \
    "-p:CopyOutputSymbolsToPublishDirectory=$keeps_symbols" -p:PublishDocumentationFiles=false "${cross[@]}" >&2
  touch "$built"
done
