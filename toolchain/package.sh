#!/usr/bin/env bash
# Makes a release in out/release, or in another folder, with the checksums in SHA256SUMS. docs/install.md describes it.
# usage: toolchain/package.sh [-o FOLDER] [PART...]
#   RID           linux-x64 or linux-arm64: the whole archive, the flight archive and the tool package
#   RID-flight    the flight archive alone
# With no PART it makes both RIDs.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
release=$root/out/release
case ${1:-} in
  -h | --help)
    # The comment at the top of this file.
    sed -n '2,6s/^# //p' "${BASH_SOURCE[0]}"
    exit 0
    ;;
  -o)
    release=$(realpath -m "${2:?-o needs a folder}")
    shift 2
    ;;
esac
cd "$root"
# shellcheck source=toolchain/environment.sh
source toolchain/environment.sh

parts=("$@")
[ ${#parts[@]} -gt 0 ] || parts=(linux-x64 linux-arm64)

# A wrong RID or a missing linker should show before anything is built.
for part in "${parts[@]}"; do choose_linker "${part%-flight}"; done

version=$(sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' Directory.Build.props)
notices=THIRD-PARTY-NOTICES.txt
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
shopt -s nullglob

# The files are named one by one, since the solver's libraries lie in the same folder as fswd.
add_flight() {
  local rid=$1
  local folder=$2
  install -D -m 755 -t "$folder" "out/$rid/fswd" "out/$rid"/libSystem.*.so
  install -m 644 -t "$folder" deploy/fswd.service deploy/fswd.toml
  toolchain/notices.sh "$rid" src/Daemon >"$folder/$notices"
}

# Packs the folder of this name in the stage.
archive() {
  tar -C "$stage" --sort=name --owner=0 --group=0 --numeric-owner -cf - "$1" | gzip -n >"$release/$1.tar.gz"
}

flight_archive() {
  local rid=$1
  local name=fswd-$version-$rid
  toolchain/build.sh "$rid" fswd
  add_flight "$rid" "$stage/$name"
  archive "$name"
}

whole_archive() {
  local rid=$1
  local name=fsw-$version-$rid
  toolchain/build.sh "$rid" fsw testbed
  add_flight "$rid" "$stage/$name/flight"
  install -D -m 755 -t "$stage/$name/ground" "out/$rid/fsw" "out/$rid/testbed" "out/$rid"/*.so*
  toolchain/notices.sh "$rid" toolchain/Cli hil/Testbed >"$stage/$name/ground/$notices"
  install -m 644 -t "$stage/$name/ground" "out/$rid/fswd.dbg"
  # The testbed looks for both programs beside itself.
  ln -s ../flight/fswd "$stage/$name/ground/fswd"
  install -m 755 deploy/demo.sh "$stage/$name"
  cp -r README.md docs examples "$stage/$name"
  archive "$name"
}

# A native tool is one package for each RID, and a small one that points to them.
pack_tool() {
  dotnet pack toolchain/Cli -c Release -o "$release" -v quiet -p:PackAsTool=true \
    -p:CopyOutputSymbolsToPublishDirectory=false -p:PublishDocumentationFiles=false "$@" >&2
}

pack_tool_for() {
  local rid=$1
  choose_linker "$rid"
  # The pack's own restore would add the RID to every project's name in the lock files.
  dotnet restore toolchain/Cli --locked-mode -v quiet "-p:RuntimeIdentifier=$rid" >&2
  toolchain/notices.sh "$rid" toolchain/Cli >"$stage/$notices"
  pack_tool --no-restore -r "$rid" "-p:NoticesFile=$stage/$notices" "${cross[@]}"
}

pack_tool_pointer() { pack_tool --no-build; }

mkdir -p "$release"
has_tool=false
for part in "${parts[@]}"; do
  flight_archive "${part%-flight}"
  if [[ $part == *-flight ]]; then continue; fi
  whole_archive "$part"
  pack_tool_for "$part"
  has_tool=true
done
if $has_tool; then pack_tool_pointer; fi

cd "$release"
sha256sum -- fsw*"$version"*.tar.gz fsw*"$version".nupkg | tee SHA256SUMS
