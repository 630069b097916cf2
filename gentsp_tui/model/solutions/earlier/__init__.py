"""What an earlier plan means for a new one."""
