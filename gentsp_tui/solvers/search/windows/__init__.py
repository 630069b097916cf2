"""Edge assembly in windows, for problems too large for one population."""
