"""`python -m darboux`."""

from darboux.commands.main import main

if __name__ == "__main__":
    main()
