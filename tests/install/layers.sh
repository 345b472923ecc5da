#!/usr/bin/env bash
# A folder of src includes only those after it in this list, only numeric sees GSL, and no type is defined twice.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

layers=(api study methods surrogate problem numeric core)
include='^[[:space:]]*#[[:space:]]*(include|define HWY_TARGET_INCLUDE)[[:space:]]*'
cd "$SOURCE_DIR/src"

for folder in */; do
    folder=${folder%/}
    [[ $folder == packaging ]] && continue
    [[ " mpi ${layers[*]} " == *" $folder "* ]] || fail "src/$folder has no place among the layers"

    # The MPI driver is a client like any other: all layers are closed to it.
    closed='\.\.'
    [[ $folder == mpi ]] || closed+='|mpi'
    for layer in "${layers[@]}"; do
        [[ $layer == "$folder" ]] && break
        closed+="|$layer"
    done
    [[ $folder == numeric ]] || closed+='|gsl'
    if grep -rnE "${include}[\"<]($closed)/" "$folder"; then fail "src/$folder may not include the above"; fi
done

# The linker would silently merge the functions of two types of one name.
twice=$(grep -rhoE '^(struct|class) \w+( final)? [:{]' --include='*.hpp' --exclude-dir=mpi . | cut -d ' ' -f 2 | sort | uniq -d)
[[ -z $twice ]] || fail "two headers define: $twice"
