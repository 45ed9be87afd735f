"""`python -m arcloom.cli`"""

from arcloom.cli import main

if __name__ == "__main__":
    main()
