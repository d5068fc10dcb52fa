#!/usr/bin/env bash
# Flies an uplinked plan end to end in the native daemon.
# usage: hil/demo.sh [--plan FILE --network FILE]    "--help" lists the other options.
exec "$(dirname "${BASH_SOURCE[0]}")/run.sh" demo "$@"
