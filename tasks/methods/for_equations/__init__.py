"""What the methods for differential equations share: options, questions, reports and checks."""
