# shellcheck shell=bash
# The wasm toolchain. Needs common.sh.

TRUNK_VERSION=0.21.14 # later releases need a newer Rust than ours
WASM_TARGET=wasm32-unknown-unknown
WASM_ENV=()
BUILD_STD=(RUSTC_BOOTSTRAP=1 "CARGO_UNSTABLE_BUILD_STD=std,panic_abort")
# A panic becomes a bare trap, with no message and no source path. The page still offers the scenario, and running
# that natively gives the message.
LEAN_FLAGS=(-Zunstable-options -Cpanic=immediate-abort -Zlocation-detail=none -Zfmt-debug=none)

has_wasm_target() { [ -d "$(rustc --print sysroot)/lib/rustlib/$WASM_TARGET" ]; }

# Where rustup cannot add the target, Debian's Rust builds the standard library from source.
# The settings stay here, not in .cargo/config.toml, so that plain cargo works on stable Rust.
use_debian_rust() {
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy lld-22 ||
    die "install Rust's wasm target. With rustup (https://rustup.rs) and a network: rustup target add $WASM_TARGET"
  local tool bin="$CACHE/debian-rust/bin"
  mkdir -p "$bin"
  for tool in cargo rustc cargo-clippy clippy-driver; do ln -sf "/usr/bin/$tool" "$bin/$tool"; done
  WASM_ENV=(
    "PATH=$bin:$PATH"
    "${BUILD_STD[@]}"
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
    # Two compilers in one directory would rebuild each other's macros.
    "CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$ROOT/target}/debian-rust"
  )
}

# Runs a command with a compiler that can build for wasm.
with_wasm() { env ${WASM_ENV[@]+"${WASM_ENV[@]}"} "$@"; }

ensure_wasm() {
  ensure_rust
  ensure_node_modules # for wasm-opt
  has_wasm_target || rustup target add "$WASM_TARGET" >/dev/null 2>&1 || use_debian_rust

  if [ "$(trunk --version 2>/dev/null)" != "trunk $TRUNK_VERSION" ]; then
    say "Building Trunk (once; a few minutes)"
    download Trunk cargo install --locked --debug --no-default-features --root "$CACHE/tools" "trunk@$TRUNK_VERSION"
  fi

  local bindgen
  bindgen=$(sed -n 's/^wasm-bindgen = "=\(.*\)"$/\1/p' Cargo.toml)
  if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $bindgen" ]; then
    say "Building wasm-bindgen (once; a few minutes)"
    download wasm-bindgen cargo install --debug --root "$CACHE/tools" "wasm-bindgen-cli@$bindgen" --bin wasm-bindgen
  fi
}

# The flags are unstable, so a later compiler may not know them.
can_build_lean() {
  local sysroot
  sysroot=$(with_wasm RUSTC_BOOTSTRAP=1 rustc "${LEAN_FLAGS[@]}" --print sysroot 2>/dev/null) &&
    { [ -d "$sysroot/lib/rustlib/src/rust/library" ] || rustup component add rust-src >/dev/null 2>&1; }
}

# Runs Trunk on the release site, with a standard library that is built for size.
# Trunk is kept offline: it is to use the helpers installed above, not download its own.
release_trunk() {
  local lean=()
  if can_build_lean; then
    lean=(
      "${BUILD_STD[@]}"
      CARGO_UNSTABLE_BUILD_STD_FEATURES=optimize_for_size
      "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=${LEAN_FLAGS[*]}"
    )
    download "the standard library's dependencies" with_wasm "${lean[@]}" cargo fetch --locked --quiet --target "$WASM_TARGET"
  else
    warn "the site will be larger than it need be: this Rust cannot rebuild its standard library (rustup component add rust-src)"
  fi
  with_wasm ${lean[@]+"${lean[@]}"} trunk "$@" --release --offline
}

build_site() { release_trunk build; }
