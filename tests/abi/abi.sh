#!/bin/sh
# Records a shared library's ABI, or compares it with its record.
# Usage: abi.sh record|compare LIBRARY.so...
set -eu

here=$(dirname "$0")
headers=$here/../../include
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "$1" >&2
    exit 1
}

# Abigail tells public from private by a header's base name, which some private headers share with
# public ones. So empty the opaque structs that it leaves whole.
hide_members() {
    opaque=$(sed -n 's/^typedef struct \([a-z0-9_]*\) \1;$/\1/p' "$headers"/l2rdh/*.h |
        paste -s -d '|' -)
    sed -E -e "/<class-decl name='($opaque)'.*[^/]>\$/,/<\\/class-decl>/{" \
        -e '/<class-decl/!d' \
        -e "s/ size-in-bits='[0-9]+'//" \
        -e "s|( id='[^']+')>| is-declaration-only='yes'\\1/>|" -e '}'
}

dump() {
    readelf --sections "$1" | grep -q debug_info ||
        fail "$1 has no debug information: build with -g."
    abidw --headers-dir "$headers" --drop-private-types --exported-interfaces-only \
        --drop-undefined-syms --no-corpus-path --no-comp-dir-path --no-show-locs --short-locs \
        --no-architecture --no-elf-needed --type-id-style hash --out-file "$work/whole" "$1"
    hide_members <"$work/whole" >"$work/abi"
}

# Abidiff files a whole function under "harmless" if one of its enums has grown, even when a
# parameter changed too. So take out the enumerators that the baseline lacks, and excuse nothing.
without_new_enumerators() {
    awk -F "'" 'NR == FNR { if (/<enumerator /) known[$2]; next } !/<enumerator / || $2 in known' "$@"
}

command -v abidw >/dev/null ||
    fail "abidw is missing (Debian: abigail-tools): run 'make setup check-abi'."
action=$1
shift
for library; do
    baseline=$here/$(basename "$library" .so).abi
    dump "$library"
    if [ "$action" = record ]; then
        cp "$work/abi" "$baseline"
        echo "wrote $baseline"
    else
        without_new_enumerators "$baseline" "$work/abi" >"$work/comparable"
        # Any change but an addition fails, since abidiff's own verdict covers only removals.
        abidiff --no-default-suppression --no-added-syms --harmless "$baseline" "$work/comparable" ||
            fail "$library breaks the ABI of $baseline: see docs/abi.md."
        echo "$library is compatible with $baseline"
    fi
done
