"""KRAM's levers: the policies that have a name, and what must follow from each."""

from collections.abc import Iterator
from functools import partial

from nordagri.core.inputs import Inputs
from nordagri.core.levers import Lever
from nordagri.core.scenario import Change

_CLIMATE, _LAND, _FIELDS = "Climate", "Land", "Nitrogen and pesticides"
_SUPPORT, _PRICES, _TRADE = "Support", "Prices and weather", "Trade and consumption"
_FARMS, _STATE, _BUYERS = ("farms",), ("the state",), ("buyers",)
# A very small cut in supply can raise prices by more than it costs farms.
_THROUGH_PRICES = (*_FARMS, *_BUYERS)
_SURPLUS, _RENT = "welfare:producer_surplus", "land_rent:average"
_COWS, _PIGS = "animals:dairy_cows", "animals:pigs"
_MINERAL, _LEACHED = "nitrogen:mineral", "nitrogen:leached"
_PER_TONNE = "DKK/t CO2e"
_AGREED_PRICES = 2022  # the green agreement states its rates in this year's money

FERTILISERS = ("nitrogen", "phosphorus", "potassium")
_GRAIN = ("wheat", "barley", "rye", "oats", "other_cereals")
_LIVE_PIGS = ("weaners", "piglets")
_PIG_PRODUCTS = ("pork", "sow_meat", *_LIVE_PIGS)

_amount = partial(Lever, operation="set", low=0, start=0)
_share = partial(Lever, operation="set", low=0, start=0, scale=0.01)
_ceiling = partial(Lever, operation="set", is_ceiling=True)


def _enforced_norm(cut: float, inputs: Inputs, _year: int | None) -> Iterator[Change]:
    """Today's norms can be exceeded for a levy. A cut comes with a fine that nobody would pay."""
    if cut:
        fine = inputs.table("policy_parameter")["norm_fine"]
        yield Change("policy", {"instrument": "quota_levy"}, set=fine)


def _milk_quota(per_cent: float, inputs: Inputs, _year: int | None) -> Iterator[Change]:
    everywhere = {"product": "milk", "region": inputs.sets["region"].labels}
    yield Change("quota", everywhere, set=per_cent / 100)


# fmt: off
LEVERS = (
    _amount(
        "Tax on livestock emissions", "tax", {"indicator": "livestock_co2e"},
        name="livestock_tax", group=_CLIMATE, high=3000, unit=_PER_TONNE, price_year=_AGREED_PRICES,
        meaning="A tax on methane from animals and on the gases from their stored manure.",
        lowers=("emissions:livestock_co2e", _COWS, _PIGS), paid_by=_FARMS,
    ),
    _share(
        "Deduction in the livestock tax", "policy", {"instrument": "livestock_deduction"},
        name="livestock_deduction", group=_CLIMATE, high=100, needs={"livestock_tax": 750},
        meaning="The share of an average animal's emissions that is free of the tax. "
        "A farm never gets more back than it owes.",
        raises=(_COWS, _SURPLUS), paid_by=_STATE,
    ),
    _ceiling(
        "Cap on farm emissions", "national_cap", {"indicator": "co2e"},
        name="emission_cap", group=_CLIMATE, low=7, high=12, unit="million tonnes CO2e",
        meaning="The most that animals, manure and fields may emit. "
        "Permits are free, and the cut is made where it costs least.",
        lowers=("emissions:co2e",), shared_by=_THROUGH_PRICES,
    ),
    _amount(
        "Subsidy for the feed additive", "measure_policy",
        {"measure": "feed_additive", "instrument": "subsidy"},
        name="feed_additive_subsidy", group=_CLIMATE, high=1500, unit=_PER_TONNE,
        meaning="A payment for each tonne that an additive in dairy cows' feed cuts.",
        raises=("adoption:feed_additive",), paid_by=_STATE,
    ),
    _share(
        "Grant for the feed additive", "measure_policy",
        {"measure": "feed_additive", "instrument": "grant"},
        name="feed_additive_grant", group=_CLIMATE, high=100, needs={"livestock_tax": 300},
        meaning="The share of the additive's cost that the state pays. "
        "It matters where the additive is required, or saves a tax.",
        raises=("adoption:feed_additive", _SURPLUS), paid_by=_STATE,
    ),
    _amount(
        "Subsidy for biogas", "measure_policy", {"measure": "biogas", "instrument": "subsidy"},
        name="biogas_subsidy", group=_CLIMATE, high=1500, unit=_PER_TONNE,
        meaning="A payment for each tonne that is cut by sending slurry to biogas plants, "
        "which take years to build.",
        raises=("adoption:biogas",), paid_by=_STATE,
    ),
    _amount(
        "Subsidy for less fertiliser", "national_policy", {"instrument": "fertiliser_subsidy"},
        name="fertiliser_subsidy", group=_CLIMATE, high=3000, unit=_PER_TONNE,
        price_year=_AGREED_PRICES,
        meaning="A payment for the nitrous oxide that a farm saves by using less nitrogen "
        "than in the year before the subsidy.",
        lowers=(_MINERAL, "emissions:co2e"), paid_by=_STATE,
    ),
    _amount(
        "Tax on lime", "land_policy", {"instrument": "lime_tax"},
        name="lime_tax", group=_CLIMATE, high=3000, unit=_PER_TONNE, price_year=_AGREED_PRICES,
        meaning="A tax on the CO2 from lime that is spread on fields. The dose stays the same.",
        lowers=(_RENT,), paid_by=_FARMS,
    ),
    _amount(
        "Lowland rewetted", "land_target", {"use": "rewetted"},
        name="rewetted_land", group=_LAND, high=200_000, unit="ha",
        meaning="Peat and its margins that have left farming. The state pays what the owners ask.",
        lowers=("area:total", "emissions:total"), paid_by=_STATE,
    ),
    _amount(
        "New forest", "land_target", {"use": "forest"},
        name="new_forest", group=_LAND, high=300_000, unit="ha",
        meaning="Farmland that has been planted with forest. The state pays what the owners ask.",
        lowers=("area:total", "emissions:total"), paid_by=_STATE,
    ),
    _amount(
        "Land for other uses", "land_target", {"use": "other_uses"},
        name="land_for_other_uses", group=_LAND, high=200_000, unit="ha",
        meaning="Farmland that has gone to solar parks, roads or towns. "
        "The new users pay what the owners ask.",
        lowers=("area:total", "harvest:total"), raises=(_RENT,), paid_by=_BUYERS,
    ),
    _amount(
        "Land that must lie fallow", "policy", {"instrument": "set_aside"},
        name="set_aside", group=_LAND, high=0.25, unit="share",
        meaning="The share of each farm's arable land that may not be cropped.",
        raises=("area:fallow",), paid_by=_FARMS,
    ),
    Lever(
        "Levy on mineral nitrogen", "tax", {"indicator": "mineral_nitrogen"}, operation="set",
        name="nitrogen_levy", group=_FIELDS, low=0, high=20, start=0, unit="DKK/kg N",
        meaning="A tax on each kg of nitrogen in bought fertiliser.",
        lowers=(_MINERAL, _LEACHED), paid_by=_FARMS,
    ),
    _share(
        "Cut in the nitrogen norms", "policy", {"instrument": "quota_cut"}, make=_enforced_norm,
        name="norm_cut", group=_FIELDS, high=40,
        meaning="Every crop may get so much less nitrogen, and the limit is enforced.",
        lowers=(_MINERAL, _LEACHED),
        shared_by=_THROUGH_PRICES,
    ),
    _share(
        "Cut in leached nitrogen", "national_cut", {"indicator": "leached_nitrogen"},
        name="leaching_cut", group=_FIELDS, high=35,
        meaning="Leaching from the root zone must be so far below that of the year before the cut. "
        "Permits are free, and go with the land.",
        lowers=(_LEACHED,),
        shared_by=_THROUGH_PRICES,
    ),
    _ceiling(
        "Cap on leached nitrogen", "national_cap", {"indicator": "leached_nitrogen"},
        name="leaching_cap", group=_FIELDS, low=100, high=170, unit="thousand tonnes N",
        meaning="The most nitrogen that may leach from the root zone. "
        "Permits are free, and go with the land.",
        lowers=(_LEACHED,),
        shared_by=_THROUGH_PRICES,
    ),
    _share(
        "Cut in pesticides", "national_policy", {"instrument": "pesticide_cut"},
        name="pesticide_cut", group=_FIELDS, high=100,
        meaning="Every crop gets so much less pesticide. Yields fall, and farmers plan for that.",
        lowers=("pesticides:total", "harvest:total"), paid_by=_FARMS,
    ),
    Lever(
        "Area payment", "policy", {"instrument": "area_payment"},
        name="area_payment", group=_SUPPORT, low=-100, high=100,
        meaning="A change in the support that is paid for each hectare.",
        raises=("income:total", _RENT), paid_by=_STATE,
    ),
    _ceiling(
        "Ceiling on area payments", "national_policy", {"instrument": "payment_ceiling"},
        name="payment_ceiling", group=_SUPPORT, low=50_000, high=5_000_000, unit="DKK a farm",
        meaning="The most that one farm can get in area payments in a year.",
        lowers=("income:total", _RENT), paid_by=_FARMS,
    ),
    _share(
        "Cut in large farms' area payments", "national_policy",
        {"instrument": "payment_degression"},
        name="payment_degression", group=_SUPPORT, high=100,
        meaning="The share that is withheld of what a farm gets above a threshold, "
        "which is 450,000 DKK a year unless you change it.",
        lowers=("income:total", _RENT), paid_by=_FARMS,
    ),
    _ceiling(
        "Milk quota", make=_milk_quota,
        name="milk_quota", group=_TRADE, low=70, high=120, unit="% of 2020's milk",
        meaning="The most milk that each region may produce. The quota is free.",
        lowers=("production:milk",), raises=("price:milk",), paid_by=_BUYERS,
    ),
    _share(
        "Cut in piglet exports", "export_policy", {"product": _LIVE_PIGS, "instrument": "cut"},
        name="piglet_export_cut", group=_TRADE, high=100,
        meaning="So many fewer piglets may be exported than in the year before the cut.",
        lowers=("price:piglets", "animals:sows"), raises=("animals:finishers",),
        shared_by=_THROUGH_PRICES,
    ),
    _share(
        "Stop to pig exports for a year", "export_policy",
        {"product": _PIG_PRODUCTS, "instrument": "stop"},
        name="pig_export_stop", group=_TRADE, high=100, lasts=1,
        meaning="The share of the export markets for pork and live pigs that close without "
        "warning, as after an outbreak of swine fever.",
        lowers=("price:pork", "income:total"), paid_by=_FARMS,
    ),
    _amount(
        "Tax on beef in the shops", "consumption_tax", {"product": "beef"},
        name="beef_tax", group=_TRADE, high=100, unit="DKK/kg",
        meaning="A tax on the beef that Danes buy, whether it is Danish or imported.",
        lowers=("price:beef", "home_demand:beef"), paid_by=(*_BUYERS, *_FARMS),
    ),
    Lever(
        "Interest rate", "capital_parameter", {"parameter": "interest_paid"}, operation="add",
        name="interest_rate", group=_PRICES, low=-3, high=8, scale=0.01, unit="points",
        meaning="A lasting change in the interest on farms' debt and on new buildings.",
        lowers=("operating_result:total", "housing:dairy_cows", "farms:total"), paid_by=_FARMS,
    ),
    Lever(
        "Fertiliser prices", "factor_price", {"factor": FERTILISERS},
        name="fertiliser_price", group=_PRICES, low=-50, high=200,
        meaning="A change in the prices of nitrogen, phosphorus and potassium. "
        "Grain and bought feed keep their prices.",
        lowers=(_MINERAL, "income:total"), paid_by=_FARMS,
    ),
    Lever(
        "World price of grain", "world_price", {"product": _GRAIN},
        name="grain_price", group=_PRICES, low=-50, high=100,
        meaning="A change in the price of all cereals, whether they are sold or fed.",
        raises=("price:wheat", _RENT), lowers=(_PIGS,), paid_by=_BUYERS,
    ),
    Lever(
        "World price of milk", "world_price", {"product": "milk"},
        name="milk_price", group=_PRICES, low=-50, high=50,
        meaning="A change in the price that Danish milk fetches abroad.",
        raises=("production:milk", "income:dairy"), benefits=_FARMS, paid_by=_BUYERS,
    ),
    Lever(
        "World price of pork", "world_price", {"product": _PIG_PRODUCTS},
        name="pork_price", group=_PRICES, low=-50, high=50,
        meaning="A change in the prices that pork and piglets fetch abroad.",
        raises=("production:pork", _PIGS), benefits=_FARMS, paid_by=_BUYERS,
    ),
    Lever(
        "One year's harvest", "weather",
        name="harvest", group=_PRICES, low=-50, high=20, lasts=1,
        meaning="The weather changes every crop's yield in one year, after farmers have planned.",
        raises=("harvest:total", "income:total"), benefits=_FARMS,
    ),
)
# fmt: on
