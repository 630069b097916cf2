"""The steps of the methods from nature, opened up by running their kernels again."""
