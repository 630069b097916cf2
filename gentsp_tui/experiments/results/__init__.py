"""What a study has found, in memory and in its folder."""
