# shellcheck shell=bash
# The wasm toolchain. Needs common.sh.

TRUNK_VERSION=0.21.14 # later releases need a newer Rust than ours
WASM_TARGET=wasm32-unknown-unknown
WASM_ENV=()

has_wasm_target() { [ -d "$(rustc --print sysroot)/lib/rustlib/$WASM_TARGET" ]; }

# Where rustup cannot add the target, Debian's Rust builds the standard library for it from source.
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
    # For scripts/story, which Trunk runs with all of the above.
    "NATIVE_PATH=$PATH"
    "NATIVE_TARGET_DIR=${CARGO_TARGET_DIR:-$ROOT/target}"
  )
  download "the standard library's dependencies" with_wasm cargo fetch --locked --quiet --target "$WASM_TARGET"
}

# Runs a command with a compiler that can build for wasm.
with_wasm() { env ${WASM_ENV[@]+"${WASM_ENV[@]}"} "$@"; }

has_trunk() { [ "$(trunk --version 2>/dev/null)" = "trunk $TRUNK_VERSION" ]; }

# conda-forge has Trunk ready built. Without micromamba it is compiled.
ensure_trunk() {
  has_trunk && return 0
  mkdir -p "$CACHE/tools/bin"
  if conda_install "trunk=$TRUNK_VERSION" "$CACHE/tools/trunk"; then
    ln -sf ../trunk/bin/trunk "$CACHE/tools/bin/trunk"
    has_trunk && return 0
  fi
  say "Building Trunk (once; a few minutes, or seconds where micromamba is installed)"
  download Trunk cargo install --force --locked --debug --no-default-features --root "$CACHE/tools" "trunk@$TRUNK_VERSION"
}

ensure_wasm_bindgen() {
  local wanted
  wanted=$(sed -n 's/^wasm-bindgen = .*"=\([0-9.]*\)".*$/\1/p' Cargo.toml)
  [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $wanted" ] || return 0
  say "Building wasm-bindgen (once)"
  download wasm-bindgen cargo install --force --locked --root "$CACHE/tools" --path scripts/wasm-bindgen \
    --target-dir "$CACHE/tools/build"
  rm -rf "$CACHE/tools/build"
}

ensure_wasm() {
  ensure_rust
  has_wasm_target || rustup target add "$WASM_TARGET" >/dev/null 2>&1 || use_debian_rust
  ensure_trunk
  ensure_wasm_bindgen
}

# Trunk is kept offline: it is to use the helpers installed here, not download its own.
run_trunk() { with_wasm trunk "$@" --offline; }

build_site() {
  ensure_node_modules # for wasm-opt
  run_trunk build --release
}
