#!/bin/sh
# Tests examples/rapier, which has packages of its own, in Node and in Chromium. Build first.
set -eu
cd "$(dirname "$0")/../.."
(cd examples/rapier && npm ci --ignore-scripts --no-audit --no-fund)
npx vitest run --config test/examples/rapier.config.js "$@"
