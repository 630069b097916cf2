"""Opening a step up into its stages. All of it is worked out afterwards, and only on request."""
