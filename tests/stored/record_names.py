"""Print the public names and commands of this release, as ``test_released_names.py`` reads them.

Run it once for a release: python tests/stored/record_names.py > tests/stored/released-X.Y.json
"""

import inspect
import json
from importlib import import_module
from pkgutil import walk_packages

import typer

import nordagri
from nordagri.cli.app import build_app


def parameters(target):
    """The parameters as words, or None for what is not a call of nordagri's own."""
    is_own = getattr(target, "__module__", "").startswith("nordagri")
    if not (is_own and (inspect.isroutine(target) or inspect.isclass(target))):
        return None
    try:
        own = inspect.signature(target).parameters.values()
    except ValueError:
        return None
    # The test calls by keyword, so it cannot check these.
    if any(p.kind in (p.POSITIONAL_ONLY, p.VAR_POSITIONAL) for p in own):
        return None
    return " ".join(
        ("*" if p.kind is p.KEYWORD_ONLY else "") + p.name + ("" if p.default is p.empty else "=")
        for p in own
        if p.kind is not p.VAR_KEYWORD and not p.name.startswith("_")
    )


def members(cls):
    """The public methods and properties that nordagri gives a class."""
    for base in cls.__mro__:
        if base.__module__.startswith("nordagri"):
            for name, member in vars(base).items():
                is_field = not hasattr(member, "__get__") or name in getattr(cls, "_fields", ())
                if not (is_field or name.startswith("_")):
                    yield name


def names():
    found, seen = {}, set()
    modules = [m.name for m in walk_packages(nordagri.__path__, "nordagri.") if "__" not in m.name]
    for module in map(import_module, ["nordagri", *modules]):
        for name in getattr(module, "__all__", ()):
            target, full = getattr(module, name), f"{module.__name__}:{name}"
            found[full] = parameters(target)
            if inspect.isclass(target) and target not in seen:
                seen.add(target)
                found |= {f"{full}.{m}": parameters(getattr(target, m)) for m in members(target)}
    return found


def commands(group, words=()):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*words, name))
        else:
            flags = [flag for p in command.params for flag in p.opts if flag.startswith("--")]
            yield " ".join((*words, name)), " ".join(flags)


if __name__ == "__main__":
    root = typer.main.get_command(build_app())
    print(json.dumps({"names": names(), "commands": dict(commands(root))}, indent=1))
