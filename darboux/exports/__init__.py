"""Campaigns in other systems' formats."""
