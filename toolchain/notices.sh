#!/usr/bin/env bash
# Prints the notices of all that is linked into some native programs, from the packages that their build restored.
# usage: toolchain/notices.sh RID PROJECT...    such as: toolchain/notices.sh linux-x64 src/Daemon
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=toolchain/environment.sh
source toolchain/environment.sh
[ $# -ge 2 ] || { echo "usage: toolchain/notices.sh RID PROJECT..." >&2; exit 2; }
rid=$1
projects=("${@:2}")
cache=$(dotnet nuget locals global-packages --list --force-english-output | sed -n 's/^global-packages: //p')

# Prints names and versions. The compiler is not shipped, but the runtime of its version is, which no lock file names.
shipped_packages() {
  awk -F '"' -v rid="$rid" '
    /": \{$/ { name = $2 }
    $2 != "resolved" || name ~ /^runtime\.|\.ILLink\.|Analyzers$/ { next }
    name == "Microsoft.DotNet.ILCompiler" { name = "Microsoft.NETCore.App.Runtime.NativeAOT." rid }
    name !~ /\.runtime\./ || name ~ rid "$" { print name, $4 }
  ' "${projects[@]/%//packages.lock.json}" | LC_ALL=C sort -u
}

nuspec_field() { sed -n "s:.*<$2\( [^>]*\)\?>\(.*\)</$2>.*:\2:p" "$1" | sed 's/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g'; }

fail() {
  echo "notices.sh: $1" >&2
  exit 1
}

packages=$(shipped_packages)
echo "These programs contain the following software of others, each under its own licence."
while read -r name version; do
  folder=${cache%/}/${name,,}/$version
  nuspec=$folder/${name,,}.nuspec
  [ -f "$nuspec" ] || fail "$name $version is not in $cache; build for $rid first"
  licence=$(nuspec_field "$nuspec" license)
  [ -n "$licence" ] || fail "$nuspec names no licence"
  printf '\n==== %s %s\n' "$name" "$version"
  printf '%s\n' "Copyright: $(nuspec_field "$nuspec" copyright)" "Licence: $licence" "Project: $(nuspec_field "$nuspec" projectUrl)"
  if [[ $name == Google.OrTools.runtime.* ]]; then
    echo "It brings these libraries. Those of other projects have their own licences, which the package does not hold:"
    find "$folder/runtimes" -type f ! -name 'libabsl_*' -printf '  %f\n' | LC_ALL=C sort
    echo "  libabsl_*"
  fi
  while read -r file; do
    printf '\n---- %s of %s\n\n' "$file" "$name"
    tr -d '\r' <"$folder/$file"
  done < <(find "$folder" -maxdepth 2 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname '*notice*' \) -printf '%P\n' | LC_ALL=C sort)
done <<<"$packages"
