"""The PowerPoint briefing."""
