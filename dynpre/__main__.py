"""`python -m dynpre`."""

from dynpre.cli import main

if __name__ == "__main__":
    main()
