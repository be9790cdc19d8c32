"""List what a release offers: run this in its checkout, and save the output beside this file.

Each line is a module, then its public names and those of its classes. A function comes
with its arguments.
"""

import ast
from pathlib import Path

OFFERED = ("workings", "marketdata", "determinations/core", "*/models", "*/calculations")


def sources():
    for pattern in OFFERED:
        yield from Path().glob(f"{pattern}.py")
        yield from Path().glob(f"{pattern}/**/*.py")


def defined(body, *, imports=False):
    for node in body:
        if isinstance(node, ast.FunctionDef):
            named = [*node.args.args, *node.args.kwonlyargs]
            arguments = ",".join(a.arg for a in named if a.arg not in ("self", "cls"))
            yield f"{node.name}({arguments})" if arguments else node.name
        elif isinstance(node, ast.ClassDef):
            yield node.name
            members = (member for member in defined(node.body) if not member.startswith("Meta"))
            yield from (f"{node.name}.{member}" for member in members)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from (n.id for t in targets for n in ast.walk(t) if isinstance(n, ast.Name))
        elif (
            imports
            and isinstance(node, ast.ImportFrom)
            and Path(node.module.split(".")[0]).is_dir()
        ):
            yield from (alias.asname or alias.name for alias in node.names)


def is_public(name):
    parts = name.partition("(")[0].split(".")
    return not any(part.startswith("_") and part != "__init__" for part in parts)


if __name__ == "__main__":
    for path in sorted(sources()):
        module = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
        names = defined(ast.parse(path.read_text()).body, imports=path.stem == "__init__")
        print(module, *filter(is_public, dict.fromkeys(names)))
