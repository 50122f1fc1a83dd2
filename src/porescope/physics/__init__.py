"""Forward rock physics: arrays in, arrays out."""
