#!/usr/bin/env bash
# Bundles the board code of lt3966 and ledctl into a lib/ folder that is ready to copy.
set -euo pipefail

usage() {
    cat <<'END'
usage: mpy_build.sh [--circuitpython [MPY_CROSS]] [--mpy-cross PATH] [--out DIR]

  --circuitpython   bundle for CircuitPython: .mpy files if its own compiler is given, else .py
  --mpy-cross PATH  the compiler; for MicroPython, the default is in .venv or on the PATH
  --out DIR         where to put lib/; the default is build/micropython or build/circuitpython
END
}

fail() {
    echo "mpy_build.sh: $*" >&2
    exit 1
}

root=$(CDPATH='' cd -- "$(dirname -- "$(readlink -f -- "$0")")" && pwd)
packages=(lt3966 ledctl)
platform=micropython
compiler=
out=

while [ $# -gt 0 ]; do
    case $1 in
    --circuitpython)
        platform=circuitpython
        if [ $# -gt 1 ] && [[ $2 != -* ]]; then compiler=$2 && shift; fi
        ;;
    --mpy-cross | --out)
        [ -n "${2:-}" ] || fail "$1 needs a path"
        if [ "$1" = --out ]; then out=$2; else compiler=$2; fi
        shift
        ;;
    -h | --help) usage && exit ;;
    *) fail "unknown argument '$1'; see --help" ;;
    esac
    shift
done
lib=${out:-$root/build/$platform}/lib
[ ! "$lib" -ef "$root" ] || fail "$lib is the source itself; choose another --out"

if [ $platform = micropython ]; then
    magic=M
    wanted="MicroPython's mpy-cross (pip install mpy-cross)"
    if [ -z "$compiler" ]; then
        compiler=$root/.venv/bin/mpy-cross
        [ -x "$compiler" ] || compiler=mpy-cross
    fi
else
    magic=C
    wanted="CircuitPython's own mpy-cross, for your board's CircuitPython version"
fi

if [ -z "$compiler" ]; then
    echo "Bundling .py files, which CircuitPython runs as they are. It refuses the .mpy files of"
    echo "MicroPython's compiler; for .mpy files, give the path of $wanted."
else
    if [ -f "$compiler" ] && [[ $compiler != */* ]]; then compiler=./$compiler; fi
    [ -x "$(command -v -- "$compiler")" ] || fail "cannot run '$compiler'; it must be $wanted"
fi

# Nothing reaches lib/ until every file has compiled.
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT

bundle() {
    local name=$1 built=$staging/${1%.py}.mpy
    if [ -z "$compiler" ]; then
        cp "$root/$name" "$staging/$name"
        return
    fi
    "$compiler" -s "$name" -o "$built" "$root/$name" || fail "cannot compile $name"
    [ "$(head -c 1 "$built")" = $magic ] ||
        fail "the board would refuse what '$compiler' wrote (first byte not $magic); use $wanted"
}

for package in "${packages[@]}"; do
    mkdir "$staging/$package"
    for source in "$root/$package"/*.py; do
        [ "${source##*/}" = __main__.py ] || bundle "$package/${source##*/}"
    done
done

mkdir -p -- "$lib"
for package in "${packages[@]}"; do
    rm -rf -- "${lib:?}/$package" # a left-over .py would win over its .mpy
    cp -R -- "$staging/$package" "$lib/"
    total=0
    for file in "$staging/$package"/*; do
        size=$(($(wc -c <"$file")))
        total=$((total + size))
        printf '%7d  %s\n' $size "${file#"$staging"/}"
    done
    printf '%7d  bytes in %s\n\n' $total "$package"
done
echo "Copy this folder to the board: $lib"
