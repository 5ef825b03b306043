"""PostgreSQL and Redis inside TARYFA_HOME, running for exactly as long as some process uses them.

Each user holds a shared lock (`lease`). A `keeper` process runs the server, and stops it once it can
take that lock exclusively. The kernel frees the lock of a killed process, so nothing is left behind.
"""
