name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 5 * * 1"

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # The weekly run tries the newest dependencies; the others use the pins.
    container: python:${{ github.event_name == 'schedule' && '3.13' || '3.11' }}-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run ${{ github.event_name == 'schedule' && '--newest' || '' }}
