"""One module for each section of the report. `porescope.report.page` lists them."""
