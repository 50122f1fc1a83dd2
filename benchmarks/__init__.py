"""Speed and memory, measured side by side. `make bench` runs it all; see docs/performance.md."""
