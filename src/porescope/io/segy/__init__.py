"""SEG-Y in and out, a few traces at a time."""
