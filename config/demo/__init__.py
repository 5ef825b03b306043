"""An installation to look around in: the sample tariffs, made-up customers, and a login for each role."""
