"""The app that advises on tariff groups and contracted power."""

from django.apps import AppConfig


class AdviceConfig(AppConfig):
    name = "billing.advice"
