"""Threads, memory and run time for the rules above, from the survey's size. Small rules stay off the cluster."""

from porescope.pipeline.resources import assign_resources

assign_resources(plan, workflow)
