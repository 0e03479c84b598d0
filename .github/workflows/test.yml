# This workflow has not yet run on GitHub: docs/platforms.md says what has run where.
name: test
on: [push, pull_request]
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, rid: linux-x64 }
          - { os: windows-latest, rid: win-x64 }
          - { os: macos-latest, rid: osx-arm64 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - if: runner.os == 'Linux'
        run: .ci/run
      - if: runner.os == 'Windows'
        run: choco install --no-progress ffmpeg-full zip
      - if: runner.os == 'macOS'
        run: brew install ffmpeg
      - if: runner.os != 'Linux'
        run: dotnet test -m:1 --blame-hang-timeout 10m --blame-hang-dump-type none
      - run: scripts/package ${{ matrix.rid }} packages
      - uses: actions/upload-artifact@v4
        with:
          name: liverestore-${{ matrix.rid }}
          path: packages/
