#!/bin/sh
# Some hosts drop execute bits when they install a bundle.
program="${0%/*}/server/my-server"
[ -x "$program" ] || chmod +x "$program"
exec "$program" "$@"
