"""One reader for each layout of meter file. They check a file, and store nothing."""
