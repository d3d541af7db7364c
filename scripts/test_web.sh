#!/usr/bin/env bash
# Lints the page's sources, then drives the page in Chromium.   usage: test_web.sh [PYTHON]
set -euo pipefail
cd "$(dirname "$0")/.."

npx --yes @biomejs/biome@2.6.11 check --error-on-warnings
"${1:-python3}" -m pytest -q -m web tests/web
