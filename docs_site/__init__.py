"""What builds the manual from docs/: the hooks that mkdocs.yml names, and the tutorials' runner."""
