"""usage: python3 .ci/new_sources.py COMMIT

Prints the C++ sources through which clang-tidy sees all code that is new since the commit: those that changed, and for
each changed header that none of them includes, the nearest source that does. Prints every source if the checkout lacks
the commit, or if the checks have changed.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)', re.M)


def git(*words: str) -> list[str]:
    return subprocess.run(["git", *words], capture_output=True, text=True, check=True).stdout.splitlines()


def includers_of(files: list[str]) -> dict[str, list[str]]:
    """A name is looked up beside its includer, and else must be the end of just one header's path."""
    includers: dict[str, list[str]] = {file: [] for file in files}
    for file in files:
        for name in INCLUDE.findall(Path(file).read_text()):
            beside = os.path.normpath(Path(file).parent / name)
            found = [beside] if beside in includers else [other for other in files if other.endswith("/" + name)]
            if len(found) == 1:
                includers[found[0]].append(file)
    return includers


def sources_with(header: str, includers: dict[str, list[str]]) -> list[str]:
    """The nearest come first."""
    reached = [header]
    for file in reached:
        reached += [other for other in includers[file] if other not in reached]
    return [file for file in reached if file.endswith(".cpp")]


def new_sources(commit: str) -> list[str]:
    files = git("ls-files", "*.cpp", "*.hpp", ":!tests/bnb/mistakes/faulty.cpp")  # which is meant not to compile
    every = [file for file in files if file.endswith(".cpp")]
    try:
        changed = set(git("diff", "--name-only", "--no-renames", commit, "--"))
    except subprocess.CalledProcessError:
        return every
    if ".clang-tidy" in changed:
        return every
    includers = includers_of(files)
    chosen = changed.intersection(every)
    for header in sorted(changed.intersection(files) - chosen):
        sources = sources_with(header, includers)
        if not sources:
            return every
        if chosen.isdisjoint(sources):
            chosen.add(sources[0])
    return sorted(chosen)


if __name__ == "__main__":
    print(*new_sources(sys.argv[1]), sep="\n", end="")
