"""From rules to a straight-line program, and from that to numeric functions and stand-alone code."""
