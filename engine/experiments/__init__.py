"""Experiments: plans of many runs, their journal and report, and plots of a trace."""
