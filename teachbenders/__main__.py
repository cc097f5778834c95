"""`python -m teachbenders` is the `teachbenders` command."""

from teachbenders.cli.main import main

if __name__ == "__main__":
    main()
