#!/bin/sh
# Flies an uplinked plan end to end, with the programs of the release archive that holds this script.
# usage: ./demo.sh [--plan FILE --network FILE]    "--help" lists the other options.

# Not dirname, so that it runs with an empty PATH.
case $0 in
  */*) here=${0%/*} ;;
  *) here=. ;;
esac
exec "$here/ground/testbed" demo "$@"
