"""``python -m tl_exact`` is the ``tl-exact`` command."""

from tl_exact.cli.app import main

if __name__ == "__main__":
    main()
