# Three channels, of which one is enough, and one repairer. It fails too seldom for a plain run to see:
#   rmtools sim3 example:sim3/triplex.yaml --rare
model: system
title: Triplex with one repairer
components:
  channel: {count: 3, mtbf: 100000, repair: {lognormal: {mean: 6, sd: 4}}, crew: shop}
crews:
  shop: {size: 1}
phases:
  - {duration: 8760, diagram: {parallel: [channel]}}
