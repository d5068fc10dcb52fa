#!/usr/bin/env bash
# Prints the notices of all that is linked into some native programs, from the packages that their build restored.
# usage: toolchain/notices.sh RID PROJECT...    such as: toolchain/notices.sh linux-x64 src/Daemon
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=toolchain/environment.sh
source toolchain/environment.sh
if [ $# -lt 2 ]; then
  echo "usage: toolchain/notices.sh RID PROJECT..." >&2
  exit 2
fi
rid=$1
projects=("${@:2}")
lock_files=("${projects[@]/%//packages.lock.json}")
cache=$(dotnet nuget locals global-packages --list --force-english-output | sed -n 's/^global-packages: //p')

# Prints each package's name and version.
shipped_packages() {
  awk -F '"' -v rid="$rid" '
    /": \{$/ { name = $2 }
    $2 != "resolved" { next }

    # These only run in the build.
    name ~ /^runtime\.|\.ILLink\.|Analyzers$/ { next }

    # The compiler is not shipped, but the runtime of its version is, which no lock file names. Nor does one name
    # ASP.NET Core, from which fsw has the web server of its console.
    name == "Microsoft.DotNet.ILCompiler" && FILENAME ~ /\/Cli\// { print "Microsoft.AspNetCore.App.Runtime." rid, $4 }
    name == "Microsoft.DotNet.ILCompiler" { name = "Microsoft.NETCore.App.Runtime.NativeAOT." rid }

    # Of the packages of native libraries, only the one for this RID is shipped.
    name !~ /\.runtime\./ || name ~ rid "$" { print name, $4 }
  ' "${lock_files[@]}" | LC_ALL=C sort -u
}

# usage: nuspec_field FILE ELEMENT
nuspec_field() {
  sed -n "s:.*<$2\( [^>]*\)\?>\(.*\)</$2>.*:\2:p" "$1" | sed 's/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g'
}

# usage: print_solver_libraries FOLDER
print_solver_libraries() {
  echo "It brings these libraries. Those of other projects have their own licences, which the package does not hold:"
  find "$1/runtimes" -type f ! -name 'libabsl_*' -printf '  %f\n' | LC_ALL=C sort
  echo "  libabsl_*"
}

# usage: licence_files FOLDER
licence_files() {
  find "$1" -maxdepth 2 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname '*notice*' \) -printf '%P\n' |
    LC_ALL=C sort
}

print_notice() {
  local name=$1
  local version=$2
  local folder=${cache%/}/${name,,}/$version
  local nuspec=$folder/${name,,}.nuspec
  local licence file
  [ -f "$nuspec" ] || fail "$name $version is not in $cache; build for $rid first"
  licence=$(nuspec_field "$nuspec" license)
  [ -n "$licence" ] || fail "$nuspec names no licence"

  printf '\n==== %s %s\n' "$name" "$version"
  printf 'Copyright: %s\n' "$(nuspec_field "$nuspec" copyright)"
  printf 'Licence: %s\n' "$licence"
  printf 'Project: %s\n' "$(nuspec_field "$nuspec" projectUrl)"
  if [[ $name == Google.OrTools.runtime.* ]]; then print_solver_libraries "$folder"; fi
  while read -r file; do
    printf '\n---- %s of %s\n\n' "$file" "$name"
    tr -d '\r' <"$folder/$file"
  done < <(licence_files "$folder")
}

packages=$(shipped_packages)
echo "These programs contain the following software of others, each under its own licence."
while read -r name version; do
  print_notice "$name" "$version"
done <<<"$packages"
if [[ " ${projects[*]} " == *" toolchain/Cli "* ]]; then
  printf '\n==== The Unicode Character Database\n'
  cat toolchain/Ground/Unicode/NOTICE.txt
fi
