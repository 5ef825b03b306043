"""`python -m benchmarks [NAME…]`. Each runs in a process and an installation of its own."""

import subprocess
import sys
from importlib import import_module

from benchmarks.scene import scratch

NAMES = ("bill", "issuing", "replay", "rating", "impact", "pages", "import_intervals")

names = sys.argv[1:] or NAMES
if len(names) > 1:
    for name in names:
        subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)
elif names[0] in NAMES:
    with scratch():
        import_module(f"benchmarks.{names[0]}").main()
else:
    sys.exit(f"The benchmarks are: {', '.join(NAMES)}.")
