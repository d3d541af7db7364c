#!/usr/bin/env bash
# Installs the lowest declared version of every dependency, and builds once with them.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
python=${1:-python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" -m venv "$work/venv"
"$python" "$checkout/scripts/lowest_versions.py" >"$work/lowest.txt"
cd "$work"
venv/bin/pip install --quiet --no-compile --requirement lowest.txt "$checkout"
venv/bin/atlas build --pv --resolution 10 --set output.layers=tilt,pv_annual,extrapolation
test -s outputs/iran/maps/tilt_annual.png -a -s outputs/iran/index.html
venv/bin/python "$checkout/docs/examples/terrain.py" >/dev/null
venv/bin/atlas site Madrid --pv --plot madrid.png >/dev/null
venv/bin/atlas check atlas:stations/published.csv >/dev/null
echo "The lowest declared versions build the atlas."
