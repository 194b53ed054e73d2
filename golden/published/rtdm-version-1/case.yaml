title: RTDM version 1 on the ATF data
origin: published
source: >-
  Dietz (1985), appendix C; model-transcribed from the scan. A ? stands for a symbol of the printer plots, or for
  a number that the scan has lost or damaged; docs/validation.md lists the damaged ones.
arguments: [rtdm, "example:rtdm/atf_v1.dat"]
partial: true
# The scan collapses blanks, so the figures are set in the columns of the FORMAT statements.
# The place of each plot symbol is ours, since the scan has lost it.
columns: true
mask: ["CPU TIME"]
tolerance: {last_place: 1}
