"""The model language: files and Python calls in, a validated Problem out."""
