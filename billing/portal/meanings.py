"""What each charge is for, in a sentence."""

from django.utils.translation import gettext_lazy as _

from tariffs.rating.vocabulary import Charge

MEANINGS = {
    Charge.ENERGY: _("The electricity itself."),
    Charge.EXCISE: _("A state tax on every kWh."),
    Charge.TRADE: _("The seller's monthly fee for serving you, whatever you use."),
    Charge.NETWORK_VARIABLE: _("Carrying the electricity to you. It grows with your use."),
    Charge.SYSTEM: _("Your share in running the national grid."),
    Charge.QUALITY: _("Keeping supply and demand in balance in the national grid."),
    Charge.OZE: _("Support for renewable sources, set by law."),
    Charge.COGENERATION: _("Support for plants that make heat and electricity together, set by law."),
    Charge.NETWORK_FIXED: _("The upkeep of the network and your connection, whatever you use."),
    Charge.TRANSITION: _("The cost of ending power plants' old long-term contracts, set by law."),
    Charge.CAPACITY: _("Keeping power plants ready for the hours of highest demand, set by law."),
    Charge.SUBSCRIPTION: _("Reading the meter and issuing invoices."),
    Charge.EXCESS_POWER: _("You drew more power at once than your contract allows."),
    Charge.REACTIVE: _("Reactive energy above the allowed share. Motors and transformers draw it."),
    Charge.CAPACITIVE: _("Reactive energy sent into the network, as by LED lamps and idle capacitors."),
    Charge.FORECAST: _("An advance on your expected use. It is deducted when the meter is read."),
}
