# shellcheck shell=bash
# The wasm toolchain. Needs common.sh.

TRUNK_VERSION=0.21.14 # later releases need a newer Rust than ours
WASM_TARGET=wasm32-unknown-unknown
WASM_ENV=()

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
    RUSTC_BOOTSTRAP=1
    "CARGO_UNSTABLE_BUILD_STD=std,panic_abort"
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

# Trunk is kept offline: it is to use the helpers installed above, not download its own.
build_site() { with_wasm trunk build --release --offline; }
