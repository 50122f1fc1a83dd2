"""One short module for each rule of the workflow: read, compute, write."""
