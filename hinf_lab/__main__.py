"""`python -m hinf_lab` is the `hinf-lab` command, for when that is not on PATH."""

from hinf_lab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
