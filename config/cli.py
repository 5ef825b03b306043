"""The entry point of the `taryfa` command and of manage.py."""

import logging
import os
import sys


def main() -> None:
    """Run a management command, and turn the failures that an operator can mend into plain messages."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    from django.core.management import execute_from_command_line
    from django.db import OperationalError

    from config.operations.embedded.lease import ServerError

    try:
        execute_from_command_line(sys.argv)
    except ServerError as error:
        sys.exit(str(error))
    except OperationalError as error:
        sys.exit(f"The database cannot be used: {error}")
    except BrokenPipeError:  # As under `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        if sys.argv[1:2] not in (["serve"], ["worker"]) or not logging.root.handlers:
            raise
        logging.critical("Taryfa has stopped.", exc_info=True)  # A service's standard error is its log.
        sys.exit(1)
