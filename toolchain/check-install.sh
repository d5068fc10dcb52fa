#!/usr/bin/env bash
# Makes a release, installs it outside the checkout as docs/install.md says, and runs it.
# usage: toolchain/check-install.sh [WAY...]    WAY: archive or tool (default: both)
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=toolchain/environment.sh
source toolchain/environment.sh
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
release=$scratch/release

# Every program has these. The first, the runtime, is a pattern for grep.
common_packages=(
  'Microsoft.NETCore.App.Runtime.NativeAOT.linux-[a-z0-9]*'
  MessagePack
  System.CommandLine
  System.Formats.Cbor
  Tomlyn
)

# Bytes 18 and 19 of an ELF file name its processor.
elf_machine_offset=18
elf_machine_aarch64=183

# Shows a command's output only if it fails.
quietly() {
  if "$@" >"$scratch/log" 2>&1; then return 0; fi
  cat "$scratch/log" >&2
  fail "failed: $*"
}

without_dotnet() { env -i PATH="$scratch/nothing" HOME="$scratch" "$@"; }

# Makes it only once, however many ways are tried.
make_release() {
  [ ! -d "$release" ] || return 0
  quietly "$root/toolchain/package.sh" -o "$release" "$native_rid" linux-arm64-flight
  (cd "$release" && sha256sum --check --quiet SHA256SUMS)
}

# "fsw bound" is the shortest way to load the solver's native libraries.
check_solver() {
  quietly without_dotnet "$1" scenario --sources 2 --hours 3 -o case
  quietly without_dotnet "$1" bound case/plan.txt --network case/network.toml
}

# usage: has_notice FILE PACKAGE    Whether a copyright and a licence follow the package's heading.
has_notice() {
  [ "$(grep -A 2 "^==== $2 [0-9]" "$1" | grep -c '^\(Copyright\|Licence\): .')" = 2 ]
}

# usage: check_notices FOLDER [PACKAGE...]    The packages are those that it has beyond the common ones.
check_notices() {
  local file=$1/THIRD-PARTY-NOTICES.txt
  local package
  [ -s "$file" ] || fail "$1 has no ${file##*/}"
  for package in "${common_packages[@]}" "${@:2}"; do
    has_notice "$file" "$package" || fail "$file has no copyright and licence for $package"
  done
  grep -q '^---- LICENSE.TXT of Microsoft.NETCore' "$file" || fail "$file lacks the text of the runtime's licence"
}

check_ground_notices() { check_notices "$1" Google.OrTools "Google.OrTools.runtime.$native_rid" Google.Protobuf; }

check_flight_part() {
  local file
  for file in fswd fswd.service fswd.toml; do [ -s "$1/$file" ] || fail "$1 has no $file"; done
  if grep -rlai -e ortools "$1"; then fail "$1 holds the solver"; fi
  check_notices "$1"
}

is_for_arm64() {
  [ "$(od -An -j"$elf_machine_offset" -N2 -tu2 "$1")" -eq "$elf_machine_aarch64" ]
}

check_archive() {
  make_release
  tar -xf "$release"/fsw-*-"$native_rid".tar.gz
  tar -xf "$release"/fswd-*-linux-arm64.tar.gz
  check_flight_part fsw-*/flight
  check_flight_part fswd-*-linux-arm64
  is_for_arm64 fswd-*-linux-arm64/fswd || fail "the arm64 archive's fswd is for another processor"
  check_ground_notices fsw-*/ground
  check_solver fsw-*/ground/fsw
  [ -s "$(echo fsw-*/ground/fswd.dbg)" ] || fail "the archive lacks the daemon's symbols"
  quietly without_dotnet fsw-*/demo.sh
  tail -n 1 "$scratch/log"
}

check_tool() {
  make_release
  # A package cache of its own keeps an earlier package of this version from standing in for the new one.
  NUGET_PACKAGES=$PWD/cache quietly dotnet tool install fsw --tool-path tools --source "$release"
  check_ground_notices tools/.store/fsw/*/"fsw.$native_rid"/*
  check_solver tools/fsw
  tools/fsw --version
}

ways=("$@")
[ ${#ways[@]} -gt 0 ] || ways=(archive tool)
for way in "${ways[@]}"; do
  [[ $way =~ ^(archive|tool)$ ]] || fail_usage "no way \"$way\", expected archive or tool"
  started=$SECONDS
  mkdir -p "$scratch/$way"
  cd "$scratch/$way"
  "check_$way"
  echo "$way: passed in $((SECONDS - started)) s"
done
