"""Many problems in a row: on all the cores or on a cluster, and from a file to files."""
