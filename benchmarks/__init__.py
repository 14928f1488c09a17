"""Measurements against peers, papers and stated limits. Run each as `python -m benchmarks.NAME`."""
