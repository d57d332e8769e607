#!/bin/sh
cd "$(dirname "$0")" && exec mcpb pack --test --strict "$@"
