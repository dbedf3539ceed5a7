#!/usr/bin/env bash
# Gradescope runs this once, when it builds the autograder's image. It unpacks the archive that
# `scripts/package` wrote, which lies beside this file.
set -euo pipefail
root=${AUTOGRADER:-/autograder}

mkdir -p "$root/simeq"
tar -xzf "$root"/source/simeq-*.tar.gz -C "$root/simeq" --strip-components 1
"$root/simeq/bin/simeq" --version
