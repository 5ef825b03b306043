"""One module for each kind of charge. Every module here is imported, and so registers itself."""

from importlib import import_module
from pkgutil import iter_modules

from tariffs.rating import registry

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
registry.check_all_settled()
