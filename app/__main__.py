"""`python -m mspacbot`."""

from mspacbot.cli import main

if __name__ == "__main__":
    main()
