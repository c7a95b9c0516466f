# shellcheck shell=bash
# Shared by every script: the project root, the per-user cache and system packages.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cd "$ROOT" || exit 1

# Tools live outside the clone, so that a fresh clone does not pay for them again.
CACHE=${DURASCOPE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/durascope}
mkdir -p "$CACHE"
export PATH="$CACHE/tools/bin:$ROOT/node_modules/.bin:$PATH:$HOME/.cargo/bin"

say() { printf '\n==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

# Installs whichever of the named Debian packages are missing.
apt_install() {
  have apt-get || die "please install these, or your system's equivalents: $*"
  local package missing=() sudo=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  say "Installing ${missing[*]}"
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

ensure_rust() {
  have cargo || die "Rust 1.95 or later is needed: https://rustup.rs"
  have cc || apt_install build-essential
  cargo fetch --locked --quiet
}

ensure_node_modules() {
  have npm || apt_install nodejs npm
  if ! cmp -s package-lock.json node_modules/.installed-lock; then
    say "Installing npm packages"
    npm ci --no-audit --no-fund
    cp package-lock.json node_modules/.installed-lock
  fi
}
