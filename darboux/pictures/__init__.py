"""Pictures of normal forms and components. They use floating point, and prove nothing."""
