#!/usr/bin/env bash
# Bundles the board code of lt3966 and ledctl into a lib/ folder that is ready to copy.
set -euo pipefail

usage() {
    cat <<'END'
usage: mpy_build.sh [--basic] [--circuitpython [MPY_CROSS]] [--mpy-cross PATH] [--out DIR]

  --basic           bundle the one-file LT3966 driver alone, for a small board
  --circuitpython   bundle for CircuitPython: .mpy files if its own compiler is given, else .py
  --mpy-cross PATH  the compiler; for MicroPython, the default is in .venv or on the PATH
  --out DIR         where to put lib/; the default is build/micropython or build/circuitpython,
                    with -basic after it for that bundle
END
}

fail() {
    echo "mpy_build.sh: $*" >&2
    exit 1
}

root=$(CDPATH='' cd -- "$(dirname -- "$(readlink -f -- "$0")")" && pwd)
packages=(lt3966 ledctl)
platform=micropython
basic=
compiler=
out=

while [ $# -gt 0 ]; do
    case $1 in
    --basic) basic=-basic ;;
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
lib=${out:-$root/build/$platform$basic}/lib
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
    local source=$1 name=$2 built=$staging/${2%.py}.mpy
    if [ -z "$compiler" ]; then
        cp "$root/$source" "$staging/$name"
        return
    fi
    "$compiler" -s "$name" -o "$built" "$root/$source" || fail "cannot compile $source"
    [ "$(head -c 1 "$built")" = $magic ] ||
        fail "the board would refuse what '$compiler' wrote (first byte not $magic); use $wanted"
}

if [ -n "$basic" ]; then
    bundle lt3966/basic.py lt3966.py
else
    for package in "${packages[@]}"; do
        mkdir "$staging/$package"
        for source in "$root/$package"/*.py; do
            name=${source#"$root"/}
            [[ $name == */__main__.py || $name == lt3966/basic.py ]] || bundle "$name" "$name"
        done
    done
fi

mkdir -p -- "$lib"
for built in "$staging"/*; do
    name=$(basename "$built" | cut -d . -f 1)
    # Of what is left over, a folder would win over a file, and a .py over its .mpy.
    rm -rf -- "${lib:?}/$name" "$lib/$name.py" "$lib/$name.mpy"
    cp -R -- "$built" "$lib/"
    total=0
    for file in "$built" "$built"/*; do
        [ -f "$file" ] || continue
        size=$(($(wc -c <"$file")))
        total=$((total + size))
        printf '%7d  %s\n' $size "${file#"$staging"/}"
    done
    printf '%7d  bytes in %s\n\n' $total "$name"
done
echo "Copy this folder to the board: $lib"
