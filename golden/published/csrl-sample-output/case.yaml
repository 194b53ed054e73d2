title: CSRL's first three exercises and first five availability checks
origin: published
source: Gjerstad and Oyler (1984), appendix B, sample of CSRLALL; model-transcribed from the scan, with misread digits corrected
arguments: [csrl, "example:csrl/baseline.slam"]
# The sixth check is not reproduced, so only its time is compared. The scan's clock and total columns are left out.
# The headings are those of the listed FORMAT statements; the sample's has two more words.
partial: true
# The scan collapses blanks, so the figures are set in the columns of the FORMAT statements.
columns: true
