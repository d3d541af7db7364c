#!/usr/bin/env bash
# Sets up Windows's Python under Wine, with our dependencies, and FOLDER/python to run it.
# usage: make_windows_python.sh FOLDER PYTHON
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
python=$2
rm -rf "$1/python" "$1/wine" "$1/user" "$1/کاربر من"
mkdir -p "$1"
folder=$(cd "$1" && pwd)

# Python 3.12 calls a function that Debian's Wine 8 lacks.
micromamba create --yes --quiet --platform win-64 --prefix "$folder/user" \
  --override-channels --channel conda-forge python=3.11
# pip reads markers as on Linux, so it would leave out colorama and tzdata.
"$python" -m pip install --quiet --no-compile --only-binary=:all: --platform win_amd64 \
  --python-version 3.11 --target "$folder/user/Lib/site-packages" \
  "$checkout[cluster]" colorama tzdata psutil pytest rio-cogeo

# Wheels that are written in Rust take their random numbers from a library that this Wine lacks.
x86_64-w64-mingw32-gcc -shared -o "$folder/user/bcryptprimitives.dll" -x c - -ladvapi32 <<'C'
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG size);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T size) {
  return SystemFunction036(buffer, size);
}
C

# As on a Persian user's machine, Python and the temporary folder lie under a Persian name.
mv "$folder/user" "$folder/کاربر من"
mkdir "$folder/کاربر من/Temp"
cat >"$folder/python" <<'SH'
#!/usr/bin/env bash
set -o pipefail
here=$(cd "$(dirname "$0")" && pwd)
# ucrtbase: the C library that comes with this Python, in place of Wine's.
export WINEPREFIX="$here/wine" WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b" LC_ALL=C.UTF-8
# Under Wine, Python cannot start with a file for its output.
{ wine "$here/کاربر من/python.exe" "$@" 2>&1 >&3 3>&- | cat >&2; } 3>&1 | cat
SH
export WINEPREFIX="$folder/wine" WINEDEBUG=-all LC_ALL=C.UTF-8
wine winecfg -v win10
for name in TEMP TMP; do
  wine reg add 'HKCU\Environment' /f /v $name /d "$(winepath -w "$folder/کاربر من/Temp")" >/dev/null
done
chmod +x "$folder/python"
