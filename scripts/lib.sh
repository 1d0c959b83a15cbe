# shellcheck shell=bash
# What the scripts share: installing packages and building. Everything here prints to stderr.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
jobs=${EPIFRONT_JOBS:-$(nproc)}
((jobs <= 16)) || jobs=16

# The packages of these sections of packages.txt that are not installed.
missing_packages() {
  local section package
  for section in "$@"; do
    awk -v wanted="[$section]" '/^\[/ {inside = $0 == wanted; next} inside && /^[a-z]/' "$root/scripts/packages.txt"
  done | while read -r package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || echo "$package"
  done
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

install_packages() {
  local packages
  mapfile -t packages < <(missing_packages "$@")
  ((${#packages[@]} > 0)) || return 0
  if ! command -v apt-get >/dev/null || { ((EUID != 0)) && ! command -v sudo >/dev/null; }; then
    echo "Without apt-get and sudo, load or install the equivalents of: ${packages[*]}" >&2
    return 1
  fi
  echo "Installing ${packages[*]}" >&2
  as_root apt-get update -qq >&2 &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >&2
}

run_cmake() {
  local generator=()
  [[ -f $build/CMakeCache.txt ]] || ! command -v ninja >/dev/null || generator=(-G Ninja)
  mkdir -p "$build"
  cmake -S "$root" -B "$build" "${generator[@]}" "$@" >"$build/configure.log" 2>&1
}

# configure "SECTIONS" [CMAKE OPTIONS]: installs only if the libraries are not found as things stand.
configure() {
  local sections
  read -ra sections <<<"$1"
  shift
  run_cmake "$@" && return 0
  install_packages "${sections[@]}" || { cat "$build/configure.log" >&2 && return 1; }
  rm -rf "$build/CMakeCache.txt" "$build/CMakeFiles" # They remember what was not found.
  run_cmake "$@" || { cat "$build/configure.log" >&2 && return 1; }
}

# Brings build/epifront up to date, and says nothing if it is.
build_program() {
  local log=$build/build.log
  if [[ -x $build/epifront ]] && cmake --build "$build" -j "$jobs" --target epifront >"$log" 2>&1; then return 0; fi
  configure run
  cmake --build "$build" -j "$jobs" --target epifront >&2
}
