"""Sharing a project with reviewers: links, stored snapshots and comments."""
