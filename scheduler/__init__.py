"""Expands a campaign into its tree of jobs, dispatches them, and resumes."""
