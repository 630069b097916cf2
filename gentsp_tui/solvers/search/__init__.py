"""`lk` and `eax`, the windows and the lower bound, and how `auto` puts them together."""
