"""Problems, read from a file of any format and written to one."""
