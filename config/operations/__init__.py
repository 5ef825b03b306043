"""Running an installation: embedded servers, processes, backups, storage, logs and health."""
