# shellcheck shell=bash
# Sourced by every script that calls dotnet.
if ! command -v dotnet >/dev/null; then
  echo "The .NET 10 SDK is needed, and dotnet is not on the PATH." >&2
  exit 1
fi
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
# Build servers would outlive the script.
export MSBUILDDISABLENODEREUSE=1 DOTNET_CLI_USE_MSBUILD_SERVER=0 UseSharedCompilation=${UseSharedCompilation:-false}

# The runtime identifier (RID) of this machine.
# shellcheck disable=SC2034
case $(uname -m) in
  aarch64) native_rid=linux-arm64 ;;
  *) native_rid=linux-x64 ;;
esac

# Each ends the script with a message: exit 1 for a failure, and 2 for wrong usage.
fail() {
  echo "${0##*/}: $1" >&2
  exit 1
}

fail_usage() {
  echo "${0##*/}: $1" >&2
  exit 2
}

# Sets the array "cross" to the properties that a native build for a RID needs on this machine.
# shellcheck disable=SC2034
choose_linker() {
  local triplet tool
  case $1 in
    linux-x64) triplet=x86_64-linux-gnu ;;
    linux-arm64) triplet=aarch64-linux-gnu ;;
    *) fail_usage "the RID is \"$1\", expected linux-x64 or linux-arm64" ;;
  esac
  cross=()
  [ "$1" != "$native_rid" ] || return 0
  # gcc cannot link for another processor.
  for tool in clang "$triplet-objcopy"; do
    command -v "$tool" >/dev/null || fail "building for $1 needs $tool (see docs/install.md)"
  done
  cross=(-p:CppCompilerAndLinker=clang "-p:ObjCopyName=$triplet-objcopy")
}
