"""The tables of greenhouse gases, and of taxes and caps on them."""

from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import SHARE, full, sparse

# fmt: off
TABLES = (
    sparse("herd_emission", "enterprise coefficient",
           {"rough_grazing": Measure("kg DM per {enterprise}", 0),
            "methane_from_concentrate": Measure("kg CH4/t", 0),
            "methane_from_roughage": Measure("kg CH4/t DM", 0),
            "volatile_solids": Measure("kg/t feed", 0, 1000),
            "methane_capacity": Measure("m3 CH4/kg", 0),
            "excreted_nitrogen": Measure("kg N per {enterprise}", 0)}
           | dict.fromkeys(("methane_conversion", "grazed_share", "storage_loss",
                            "storage_nitrous_oxide"), SHARE),
           "Methane and nitrogen from a herd and its manure."),
    full("crop_emission", "crop coefficient",
         {"fertiliser_nitrogen": Measure("kg N per kg", 0, 1),
          "residue_nitrogen": Measure("kg N per decare", 0)}, "Nitrogen that crops add to soil."),
    full("emission_factor", "coefficient",
         dict.fromkeys(("soil_nitrous_oxide", "grazing_nitrous_oxide", "leaching",
                        "ammonia_nitrous_oxide", "leached_nitrous_oxide", "mineral_ammonia",
                        "manure_ammonia"), SHARE)
         | {"roughage_dry_matter": Measure("kg DM per feed unit", 0),
            "warming_report": Measure("IPCC report", 2, 6, whole=True)},
         "Losses of nitrogen from fields, and the warming potentials."),
    full("emission_tax", "region indicator", Measure("NOK per tonne CO2e", 0),
         "Taxes on greenhouse gases."),
    sparse("emission_cap", "group indicator", Measure("million tonnes CO2e", 0),
           "Greatest emissions."),
)
# fmt: on
