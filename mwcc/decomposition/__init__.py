"""Cancel-and-Tighten for a network with linking rows, whose pricing problem is the network."""
