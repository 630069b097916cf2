"""A process of its own for a function from a file, which can be ended whatever it does.

The `client` asks the `server` for one. The server has imported NumPy once. It forks a `supervisor`,
which forks the `child` that runs the function. The supervisor runs no code of the user's, so it can
always kill the child and all that the child has started, even after the client has been killed.
"""
