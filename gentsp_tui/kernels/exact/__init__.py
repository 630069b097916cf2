"""The parts of a proof: finding cuts, and solving the LP."""
