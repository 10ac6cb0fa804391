"""One folder for each command or family of commands: its request, its plan and its report."""
