"""What the methods are asked about: potentials, and systems of differential equations."""
