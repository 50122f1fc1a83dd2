"""One module for each topic, whose ``compare()`` yields a `Comparison` for each kernel."""
