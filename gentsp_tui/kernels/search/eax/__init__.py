"""Edge assembly crossover (Nagata and Kobayashi, 2013), from AB-cycles to a whole generation."""
