"""Jobs that misbehave, for the tests of limits. They belong to no command."""
