"""What `auto`, `lk` and `eax` share."""
