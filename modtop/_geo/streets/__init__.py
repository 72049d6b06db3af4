"""Routing and maps on the streets of an OpenStreetMap extract. Private.

`install` fetches an extract (`download`) and cuts out the city (`cutting`). `preparation` reads it (`survey`, `tags`)
and turns it, once, into arrays: `links` between junctions, a graph of `turns`, its `contraction` hierarchy, an `atlas`
with `water`, and `names`. `extracts` keeps these. `network` ties points to streets (`snapping`) and runs `searches`.
"""
