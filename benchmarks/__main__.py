"""Run the benchmarks, and print their results as Markdown."""

import argparse
import importlib
import os
import pkgutil
import platform
import re
import sys
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks import comparisons
from benchmarks.harness import Comparison, comparison_table


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}"


def main() -> int:
    topics = [module.name for module in pkgutil.iter_modules(comparisons.__path__)]
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(topics)}; by default all")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(topics):
        parser.error(f"there is no part called {min(unknown)}")

    print(hardware(), end="\n\n")
    results: list[Comparison] = []
    for topic in arguments.parts or topics:
        print(f"measuring {topic}", file=sys.stderr)
        module = importlib.import_module(f"benchmarks.comparisons.{topic}")
        with threadpool_limits(1):
            results += module.compare()
    print(comparison_table(results))
    return 0 if all(result.agrees for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
