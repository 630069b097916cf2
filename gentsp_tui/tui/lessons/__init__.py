"""Playing a lesson in the app, and adding the screen to one."""
