#!/usr/bin/env bash
# Tests examples/colyseus. It needs the package built and redis-server on the path; the test starts its own
# Redis and two servers on free loopback ports, and stops them.
set -euo pipefail
if ! command -v redis-server >/dev/null; then
  echo "redis-server is not on the path; on Debian: apt-get install redis-server" >&2
  exit 1
fi
cd "$(dirname "$0")/../../examples/colyseus"
npm ci --ignore-scripts --no-audit --no-fund
npm test
