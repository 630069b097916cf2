"""The linear program of a proof, and the bound that its duals give."""
