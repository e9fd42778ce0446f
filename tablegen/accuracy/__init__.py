"""How wrong approximations are, and whether printed answers and claims hold."""
