# Tests the site, and then publishes it. In the repository's settings, set the source of Pages to "GitHub Actions".
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: read

concurrency:
  group: pages

jobs:
  build:
    # Its redis-tools is Redis 7.0.15, which the tests compare with.
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - run: rustup update stable && rustup default stable
      - uses: mamba-org/setup-micromamba@v3
      - uses: actions/cache@v6
        with:
          path: |
            ~/.cache/durascope
            ~/.cargo/registry
          key: site-${{ hashFiles('Cargo.lock', 'scripts/lib/wasm.sh') }}
          restore-keys: site-
      - id: pages
        uses: actions/configure-pages@v5
      # This leaves the site that it has tested in dist/.
      - run: scripts/test
        env:
          DURASCOPE_SITE_URL: ${{ steps.pages.outputs.base_url }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
