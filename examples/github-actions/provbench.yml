# Copy to .github/workflows/. Replace OWNER and COMMIT with the repository and the commit of
# pytest-provbench that you use, and the store and the build with your own. See docs/how-to/ci.md.
name: provbench

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: write # For the records' branch. Without that, read is enough.

jobs:
  gate:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6

      - uses: OWNER/pytest-provbench@COMMIT
        with:
          build: cargo build --release
          store: oxigraph-server,binary={checkout}/target/release/oxigraph
          records-branch: provbench-records
