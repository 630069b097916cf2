"""What the columns of a table are: by their headings, by a flag, and in an export."""
