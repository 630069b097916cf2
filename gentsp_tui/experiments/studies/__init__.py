"""What a study is to run, and the file that says so."""
