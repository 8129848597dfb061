"""What joins the methods: the project, its file formats, and the links between its tables."""

from engine.project.json_file import dump_project, load_project
from engine.project.model import Entry, Inputs, Project

__all__ = ["Entry", "Inputs", "Project", "dump_project", "load_project"]
