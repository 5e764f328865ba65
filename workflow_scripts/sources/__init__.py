"""From files to region series."""
