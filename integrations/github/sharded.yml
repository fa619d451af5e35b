# heapcheck on four machines. Copy this to .github/workflows/, replace OWNER and REF, and make the
# job `gate` a required check. Both jobs must configure the build alike.
name: heapcheck
on:
  pull_request:
  push:
    branches: [main]
permissions:
  contents: read

jobs:
  shard:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v6
      - run: cmake -S . -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
      - uses: OWNER/heapcheck@REF
        with:
          shard: ${{ matrix.shard }}/${{ strategy.job-total }}

  # It solves whatever a lost shard did not. Were it skipped instead, GitHub would count it as passed.
  gate:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: cmake -S . -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
      - uses: OWNER/heapcheck@REF
        with:
          merge-shards: true
          args: --require-contracts
