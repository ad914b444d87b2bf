#!/usr/bin/env bash
# Tests examples/colyseus. It needs the package built and redis-server on the path; the test starts its own
# Redis and two servers on free loopback ports, and stops them.
set -euo pipefail
cd "$(dirname "$0")/../../examples/colyseus"
npm ci --ignore-scripts --no-audit --no-fund
npm test
