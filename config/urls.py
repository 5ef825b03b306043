"""The site's addresses."""

from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from billing.accounts.admin.uploads import upload_page
from billing.advice.views import calculator, staff_page
from billing.desk.admin import anonymising_page
from billing.impact.views import impact
from billing.invoices.admin.endings import ending_page
from billing.invoices.admin.reports import report_page
from billing.metering.admin.mappings import mapping_page
from billing.metering.admin.meters import exchange_page
from config.language import choose_language
from config.operations.health import healthz
from decisions.access.second_factor import sign_in_code
from decisions.access.views import accept_invitation, stored_file
from decisions.admin.timeline import all_changes
from decisions.models import StaffInvitation

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="portal:home")),
    path("healthz", healthz),
    path("i18n/", include("django.conf.urls.i18n")),
    path("language/<code>/", choose_language, name="language"),
    path("tariffs/<slug:slug>/calculator/", calculator, name="calculator"),
    path("tariffs/", include("tariffs.publishing.public")),
    path("portal/", include("billing.portal.urls")),
    path(
        "invitation/<token>/",
        accept_invitation,
        {"model": StaffInvitation, "then": "admin:index"},
        name="staff_invitation",
    ),
    path("admin/files/<path:name>", admin.site.admin_view(stored_file), name="stored_file"),
    path("admin/history/", admin.site.admin_view(all_changes), name="all_changes"),
    path("admin/code/", admin.site.admin_view(sign_in_code), name="sign_in_code"),
    path("admin/impact/<int:tariff_id>/", admin.site.admin_view(impact), name="impact"),
    path("admin/uploads/<int:upload_id>/", admin.site.admin_view(upload_page), name="upload"),
    path("admin/uploads/<int:upload_id>/mapping/", admin.site.admin_view(mapping_page), name="upload_mapping"),
    path("admin/points/<int:point_id>/exchange/", admin.site.admin_view(exchange_page), name="exchange_meter"),
    path("admin/contracts/<int:contract_id>/end/", admin.site.admin_view(ending_page), name="end_contract"),
    path("admin/contracts/<int:contract_id>/advice/", admin.site.admin_view(staff_page), name="advice"),
    path("admin/customers/<int:customer_id>/anonymise/", admin.site.admin_view(anonymising_page), name="anonymise"),
    path("admin/reports/", admin.site.admin_view(report_page), name="reports"),
    path("admin/", admin.site.urls),
]
