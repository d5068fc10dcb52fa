# shellcheck shell=bash
# Sourced by every script that calls dotnet.
command -v dotnet >/dev/null || { echo "The .NET 10 SDK is needed, and dotnet is not on the PATH." >&2; exit 1; }
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
# Build servers would outlive the script.
export MSBUILDDISABLENODEREUSE=1 DOTNET_CLI_USE_MSBUILD_SERVER=0 UseSharedCompilation=${UseSharedCompilation:-false}

# shellcheck disable=SC2034
case $(uname -m) in
  aarch64) native_rid=linux-arm64 ;;
  *) native_rid=linux-x64 ;;
esac
