"""The working set of `ct`: its restricted master, who enters it, and its crash start."""
