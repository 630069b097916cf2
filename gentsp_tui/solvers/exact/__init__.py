"""Methods that prove a tour optimal."""
