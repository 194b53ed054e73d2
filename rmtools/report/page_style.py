"""The style sheet of the HTML page, for a desk, a telephone and paper."""

STYLE_SHEET = """
:root { --ink: #1c2733; --muted: #5b6876; --rule: #dfe4e9; --wash: #f4f7fa; --accent: #0072b2; }
* { box-sizing: border-box; }
body { max-width: 1200px; margin: 0 auto; padding: 28px 20px; color: var(--ink); background: white;
  font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.75em; line-height: 1.2; }
h2 { margin: 28px 0 14px; padding-bottom: 4px; border-bottom: 2px solid var(--rule); font-size: 1.15em; }
p { margin: 8px 0; }
a { color: var(--accent); }
header p, footer, .aside { color: var(--muted); font-weight: normal; }
footer, .aside { font-size: 0.87rem; }
footer { margin-top: 32px; }
.warnings { max-height: 16em; margin: 12px 0; padding: 1px 12px; overflow-y: auto;
  border-left: 4px solid #e69f00; background: #fdf6e5; }

dl, dd { margin: 0; }
dd, table { font-variant-numeric: tabular-nums; }
.headlines { display: grid; grid-template-columns: repeat(auto-fit, minmax(230px, 1fr)); gap: 12px; }
.headlines div { padding: 10px 14px; border-top: 3px solid var(--accent); background: var(--wash); }
.headlines .value { font-size: 1.7em; font-weight: 600; line-height: 1.25; }
dd.value { white-space: nowrap; }
dt, dd { overflow-wrap: normal; }
dt { overflow-wrap: break-word; min-width: 0; }
.measures { margin-top: 12px; columns: 2 420px; column-gap: 36px; }
.measures div { display: grid; grid-template-columns: 1fr auto 38%; gap: 14px; align-items: baseline;
  padding: 3px 0; border-bottom: 1px solid var(--rule); break-inside: avoid; }
.measures .value { font-weight: 600; }

.pictures { display: flex; flex-wrap: wrap; gap: 22px 28px; }
figure { max-width: 100%; margin: 0; break-inside: avoid; }
img { display: block; max-width: 100%; }
.chart { width: calc(50% - 14px); }
.chart img { width: 100%; }
.diagram { overflow-x: auto; }

details { margin: 10px 0; }
summary { cursor: pointer; font-weight: 600; break-after: avoid; }
summary .aside { margin-left: 6px; }
.scroll { max-width: 100%; max-height: 560px; margin: 6px 0; overflow: auto; }
div.scroll { width: fit-content; }
table { border-collapse: separate; border-spacing: 0; font-size: 0.93em; overflow-wrap: normal; }
th, td { padding: 3px 12px; border-bottom: 1px solid var(--rule); text-align: right; }
td.words, td span { white-space: nowrap; }
th { position: sticky; top: 0; background: var(--wash); vertical-align: bottom; line-height: 1.25; }
.words { text-align: left; }
tr { break-inside: avoid; }
pre { padding: 10px 14px; background: var(--wash); font: 12.5px/1.35 ui-monospace, Consolas, monospace; }

@media screen and (max-width: 760px) {
  body { padding: 16px 12px; }
  h1, .headlines .value { font-size: 1.35em; }
  .measures div { grid-template-columns: 1fr auto; gap: 0 14px; }
  .measures .aside { grid-column: 1 / 3; text-align: right; }
  .chart { width: 100%; }
  .diagram img { max-width: none; zoom: 0.62; }
}

@media print {
  body { max-width: none; padding: 0; font-size: 9.5pt; }
  h2 { margin-top: 16px; break-after: avoid; }
  footer, .aside { font-size: 8pt; }
  a, details:not([open]), section:has(> details):not(:has([open], dl)) { display: none; }
  summary { list-style: none; }
  .headlines { grid-template-columns: repeat(auto-fit, minmax(170px, 1fr)); }
  .measures { columns: 2; }
  .measures div { grid-template-columns: minmax(7em, 1fr) auto minmax(0, 38%); gap: 8px; }
  .diagram img { zoom: 0.62; }
  .scroll, .warnings { max-height: none; overflow: visible; }
  table { font-size: 7.5pt; }
  th, td, td.words { position: static; padding: 2px 5px; white-space: normal; }
  td .aside { font-size: 6.5pt; }
  pre { padding: 0; background: none; font-size: 6.5pt; white-space: pre-wrap; }
}
"""

# A notebook has a style of its own, so every rule here is confined to the result.
FRAGMENT_STYLE_SHEET = """
.rmtools dl { display: table; margin: 6px 0; }
.rmtools dl div { display: table-row; }
.rmtools dt, .rmtools dd { display: table-cell; float: none; width: auto; padding: 1px 16px 1px 0; }
.rmtools dt { font-weight: normal; }
.rmtools .headlines .value { font-size: 1.3em; font-weight: 600; }
.rmtools .aside { opacity: 0.7; }
.rmtools .pictures { display: flex; flex-wrap: wrap; gap: 12px; }
.rmtools figure { margin: 0; }
.rmtools img { max-width: 100%; }
"""
