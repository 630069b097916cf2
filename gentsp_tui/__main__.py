"""`python -m gentsp_tui`."""

from gentsp_tui.cli import main

if __name__ == "__main__":
    main()
