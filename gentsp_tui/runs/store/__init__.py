"""Runs on disk: checkpoints, locks, resuming and replaying."""
