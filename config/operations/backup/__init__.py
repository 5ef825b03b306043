"""The whole installation in one file.

Tables travel as COPY text with the list of applied migrations, not as a dump: that needs no pg_dump of the server's
version, and any later release can build the same tables, fill them, and migrate on.
"""
