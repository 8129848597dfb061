"""Everything between a page and the engine. The `reliscope` command is its only public part."""

__all__: list[str] = []
