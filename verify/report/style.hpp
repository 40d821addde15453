#pragma once

namespace infall::verify {

inline constexpr char style_sheet[] = R"(<style>
:root { --good: #00664a; --bad: #b3261e; --neutral: #5b6470; --rule: #d9dde3; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 72rem; padding: 1rem; color: #1b1f24; background: white;
  font: 1rem/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
a { color: #005a8f; }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; color: var(--mood); }
h2 { margin: 0 0 .4rem; font-size: 1.3rem; }
h3 { margin: 1.4rem 0 .3rem; font-size: 1rem; }
section { margin-top: 2.5rem; padding-top: 1.2rem; border-top: 2px solid var(--rule); }
p { margin: .4rem 0; }
small, figcaption, footer { color: var(--neutral); font-size: .87rem; font-weight: normal; }
small { display: block; }
footer { margin: 2.5rem 0 1rem; }
.good { --mood: var(--good); --tint: #e9f6f1; }
.bad { --mood: var(--bad); --tint: #fdeeed; }
.neutral { --mood: var(--neutral); --tint: #f1f3f5; }
header { padding: 1rem 1.2rem; border-left: .4rem solid var(--mood); background: var(--tint); }
header ul { margin: .4rem 0 0; padding-left: 1.2rem; }
.badge { display: inline-block; padding: 0 .45em; border-radius: .25em; color: white;
  background: var(--mood); font-size: .8rem; font-weight: 600; vertical-align: .1em; }
table { width: 100%; margin: .8rem 0; border-collapse: collapse; }
th, td { padding: .4rem .6rem; border-bottom: 1px solid var(--rule); vertical-align: top;
  text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
th:first-child { width: 100%; padding-left: 0; text-align: left; white-space: normal; }
tbody th { font-weight: 500; }
thead th { color: var(--neutral); font-size: .87rem; }
pre { margin: .3rem 0; padding: .6rem .8rem; background: #f1f3f5; white-space: pre-wrap;
  font-size: .87rem; }
summary { margin: .4rem 0; cursor: pointer; color: #005a8f; }
figure { margin: 1.2rem 0; }
img { display: block; max-width: 100%; height: auto; }
@media (max-width: 46rem) {
  thead { display: none; }
  table, tbody { display: block; }
  tr { display: flex; flex-wrap: wrap; gap: .2rem 1.1rem; padding: .55rem 0;
    border-bottom: 1px solid var(--rule); }
  th, td { padding: 0; border: 0; text-align: left; white-space: normal; }
  td::before { content: attr(data-label); display: block; color: var(--neutral);
    font-size: .75rem; }
}
@media print { tr, figure { break-inside: avoid; } }
</style>)";

}  // namespace infall::verify
