"""What the household pays: on the network, and with a heating of its own."""
