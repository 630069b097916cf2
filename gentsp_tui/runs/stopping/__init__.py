"""How runs end: by a stop rule, on request, or with the process."""
