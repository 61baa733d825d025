"""The command `python -m recipes [MODEL...] [--check]`."""

import argparse
import sys

from recipes.runner import models, rebuild


def main(arguments: list[str] | None = None) -> int:
    """Rebuilds the tables. With `--check`, the status is 1 if any differs from its recipe."""
    parser = argparse.ArgumentParser("python -m recipes", description="Rebuild derived tables.")
    parser.add_argument("model", nargs="*", help=f"any of {', '.join(models())}; all by default")
    parser.add_argument("--check", action="store_true", help="compare, and write nothing")
    options = parser.parse_args(arguments)
    for model in options.model:
        if model not in models():
            parser.error(f"{model} has no recipes; choose from {', '.join(models())}")

    count = 0
    for model in options.model or models():
        for found in rebuild(model, write=not options.check):
            print(found)
            count += 1
    print(f"Tables {'that differ from their recipes' if options.check else 'written'}: {count}")
    return 1 if options.check and count else 0


if __name__ == "__main__":
    sys.exit(main())
