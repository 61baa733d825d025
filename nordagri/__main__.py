"""``python -m nordagri``, for machines where the script is not on the path."""

from nordagri.cli import main

if __name__ == "__main__":
    main()
