# shellcheck shell=bash
# The flood problem, with one seed, gives every language the result that it gives C. Source it after install_library.

# Usage: expect_flood_as_in_c FILE. The last line of FILE has the probability and the ends of its interval.
expect_flood_as_in_c() {
    if [[ ! -f flood_in_c.txt ]]; then
        local flags
        read -ra flags <<<"$(PKG_CONFIG_PATH=${libdir:?}/pkgconfig pkg-config --cflags --libs rareprob)"
        "$CC" -ffp-contract=off "$SOURCE_DIR/tests/bindings/flood.c" "${flags[@]}" -lm -Wl,-rpath,"$libdir" -o flood_in_c
        ./flood_in_c >flood_in_c.txt 2>/dev/null
    fi
    local ours theirs
    ours=$(tail -n 1 flood_in_c.txt)
    theirs=$(tail -n 1 "$1")
    # As numbers, since each language writes them in its own way.
    LC_ALL=C awk '{ exit !(NF == 6 && $1 > 0 && $1 + 0 == $4 + 0 && $2 + 0 == $5 + 0 && $3 + 0 == $6 + 0) }' <<<"$ours $theirs" ||
        fail "the flood problem gives $theirs, but in C $ours"
}
