from django.contrib import admin
from django.contrib.auth.models import Group

from decisions.admin import people, utilities

__all__ = ["people", "utilities"]

admin.site.unregister(Group)  # Roles take their place.
admin.site.disable_action("delete_selected")  # It cannot ask for a reason.
