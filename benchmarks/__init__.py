"""Speed and memory, each measured side by side with a yardstick. Run `python -m benchmarks`."""
