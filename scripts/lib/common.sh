# shellcheck shell=bash
# Shared by every script: the project root, the per-user cache and system packages.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cd "$ROOT" || exit 1

# Tools live outside the clone, so that a fresh clone does not pay for them again.
CACHE=${DURASCOPE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/durascope}
export PATH="$CACHE/tools/bin:$ROOT/node_modules/.bin:$PATH:$HOME/.cargo/bin"

NODE_VERSION=20

say() { printf '\n==> %s\n' "$*" >&2; }
warn() { printf 'warning: %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

mkdir -p "$CACHE" || die "cannot create $CACHE; set DURASCOPE_CACHE to a directory you can write to"

# Installs whichever of the named Debian packages are missing. On failure, says why and what to run.
apt_install() {
  local package missing=() sudo=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  if ! have apt-get; then
    warn "there is no apt-get here to install ${missing[*]}"
  elif [ ${#sudo[@]} -gt 0 ] && ! { have sudo && sudo true; }; then
    warn "installing needs root. Ask an administrator to run: apt-get install ${missing[*]}"
  else
    say "Installing ${missing[*]}"
    # One unreachable source fails the update, although the packages may be had from the others.
    ${sudo[@]+"${sudo[@]}"} apt-get update -qq || true
    ${sudo[@]+"${sudo[@]}"} env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}" && return 0
    warn "apt-get failed. Check the network, then run as root: apt-get install ${missing[*]}"
  fi
  return 1
}

# conda_install REQUIREMENT PREFIX: installs a package of conda-forge. Fails quietly where there is no micromamba.
conda_install() {
  have micromamba || return 1
  say "Fetching $1"
  micromamba create --yes --quiet --root-prefix "$CACHE/conda" --prefix "$2" --override-channels --channel conda-forge "$1"
}

# download WHAT COMMAND...: runs a command that needs the network.
download() {
  local what=$1
  shift
  "$@" || die "could not install $what. Check the network and the messages above, then run in $ROOT: $*"
}

# at_least WANTED FOUND: compares dotted versions.
at_least() { [ "$(printf '%s\n' "$1" "$2" | sort -V | head -n 1)" = "$1" ]; }

ensure_rust() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
  found=$(cargo --version 2>/dev/null) || die "install Rust $wanted or later from https://rustup.rs"
  at_least "$wanted" "${found#cargo }" || die "Rust $wanted or later is needed, not $found. Run: rustup update stable"
  have cc || apt_install build-essential || die "install a C compiler as cc: gcc, clang or Xcode's command line tools"
  download "the Rust dependencies" cargo fetch --locked --quiet
}

ensure_node_modules() {
  local advice="install Node.js $NODE_VERSION or later, with npm, from https://nodejs.org"
  { have node && have npm; } || apt_install nodejs npm || die "$advice"
  at_least "v$NODE_VERSION" "$(node --version)" || die "Node.js $(node --version) is too old; $advice"
  if ! cmp -s package-lock.json node_modules/.installed-lock; then
    say "Installing npm packages"
    download "the npm packages" npm ci --no-audit --no-fund
    cp package-lock.json node_modules/.installed-lock
  fi
}
