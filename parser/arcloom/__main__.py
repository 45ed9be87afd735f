"""`python -m arcloom`"""

from arcloom.parser.cli.main import main

if __name__ == "__main__":
    main()
