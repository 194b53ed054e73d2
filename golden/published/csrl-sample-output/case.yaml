title: CSRL's first three exercises and first five availability checks
origin: published
source: Gjerstad and Oyler (1984), appendix B, sample of CSRLALL; model-transcribed from the scan, with misread digits corrected
arguments: [csrl, "example:csrl/baseline.slam"]
# The sixth check is not reproduced, so only its time is compared. A ? in the clock and total columns
# stands for a figure that the scan has damaged: it does not follow from the line's other figures.
# The headings are those of the listed FORMAT statements; the sample's has two more words.
partial: true
# The scan collapses blanks, so the figures are set in the columns of the FORMAT statements.
columns: true
