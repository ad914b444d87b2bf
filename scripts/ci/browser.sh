#!/bin/sh
# Type-checks the web game and tests it in Chromium, found on the PATH or at CHROMIUM_PATH. Build first.
set -eu
cd "$(dirname "$0")/../.."
npx tsc -p examples/web
npx vitest run --config test/web/vitest.config.js "$@"
