"""`python -m porescope` is the `porescope` command."""

from porescope.cli import main

if __name__ == "__main__":
    main()
