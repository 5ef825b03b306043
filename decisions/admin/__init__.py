"""The admin's pages for utilities, staff, decisions and integrity checks."""

from django.contrib import admin
from django.contrib.auth.models import Group
from django_otp.plugins.otp_totp.models import TOTPDevice

from decisions.admin import decisions, inspections, people, utilities

__all__ = ["decisions", "inspections", "people", "utilities"]

admin.site.unregister(Group)  # Roles take their place.
admin.site.unregister(TOTPDevice)  # Its pages show the secrets.
admin.site.disable_action("delete_selected")  # It cannot ask for a reason.
