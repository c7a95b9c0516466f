# shellcheck shell=bash
# The browsers that tests/browser drives. Needs common.sh.

ensure_chromium() {
  [ -n "${DURASCOPE_BROWSER:-}" ] || have chromium || have google-chrome || apt_install chromium fonts-noto-cjk ||
    die "install Chromium or Google Chrome, and set DURASCOPE_BROWSER to the program if it is not on PATH"
}

ensure_firefox() {
  local advice="install Firefox, and set DURASCOPE_FIREFOX to the program if it is not on PATH"
  [ -n "${DURASCOPE_FIREFOX:-}" ] || have firefox-esr || have firefox || apt_install firefox-esr || {
    [ -z "${CI:-}" ] || die "$advice"
    warn "$advice; until then its test is skipped"
  }
}

# WebKitGTK has no headless mode, so it needs Xvfb too.
ensure_webkit() {
  local advice="install WebKitGTK's WebKitWebDriver and Xvfb, and set DURASCOPE_WEBKIT_DRIVER if it is not on PATH"
  { { [ -n "${DURASCOPE_WEBKIT_DRIVER:-}" ] || have WebKitWebDriver; } && have Xvfb; } ||
    apt_install webkit2gtk-driver xvfb || {
    [ -z "${CI:-}" ] || die "$advice"
    warn "$advice; until then its test is skipped"
  }
}
