"""The kinds of line that no period's usage makes: one-off items, and forecast instalments."""

from common.messages import translatable
from tariffs.rating.registry import Charge

CONNECTION = Charge("connection", translatable("Connection fee"), order=170, is_recurring=False)
DISCOUNT = Charge("discount", translatable("Discount"), order=180, is_recurring=False)
SERVICE = Charge("service", translatable("Service fee"), order=190, is_recurring=False)
BONUS = Charge("bonus", translatable("Bonus"), order=200, is_recurring=False)
FORECAST = Charge(
    "forecast",
    translatable("Forecast instalment"),
    order=210,
    meaning=translatable("An advance on your expected use. It is deducted when the meter is read."),
    is_recurring=False,
)
