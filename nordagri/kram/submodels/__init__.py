"""The paper's six submodels: livestock, crops, sector, market, expectations and structure.

Around them, ``conditions`` and ``first_pass`` open a year, and ``harvest`` and ``accounts`` close
it. ``abatement`` adds measures, and ``retirement`` land that leaves farming.
``exchanges`` lists what passes between them.
"""
