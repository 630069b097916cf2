"""What is asked of the routes: by the user, and by the problem's file."""
