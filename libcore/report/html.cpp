#include "report/html.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::sales::html {
namespace {

constexpr std::string_view style_sheet = R"(
:root { --ink: #1c2733; --soft: #5a6775; --rule: #dde3e9; --paper: #f3f5f7; --accent: #1f6f8b; --good: #1d7044; --bad: #b3261e }
* { box-sizing: border-box; -webkit-print-color-adjust: exact; print-color-adjust: exact }
body { margin: 0 auto; padding: 24px 20px; max-width: 1100px; color: var(--ink); background: var(--paper);
  font: 15px/1.45 system-ui, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif; font-variant-numeric: tabular-nums }
h1 { margin: 0; font-size: 28px; line-height: 1.2 }
h2 { margin: 0 0 12px; font-size: 17px; break-after: avoid }
header { margin-bottom: 18px }
p { margin: 6px 0 0; overflow-wrap: anywhere }
.remark, small, footer { color: var(--soft) }
small, footer { font-size: 13px }
footer { margin-top: 18px }
main { display: grid; gap: 14px; grid-template-columns: repeat(2, minmax(0, 1fr)) }
section, .figure { padding: 16px 18px; background: #fff; border: 1px solid var(--rule); border-radius: 10px }
.full, .figures { grid-column: 1 / -1 }
.figures { display: grid; gap: 14px; grid-template-columns: repeat(3, minmax(0, 1fr)) }
.figure span { display: block; color: var(--soft) }
.figure b { font-size: 30px; line-height: 1.25; white-space: nowrap }
.figure:first-child b { color: var(--accent) }
.stack { display: grid; gap: 14px; align-content: start; grid-template-columns: minmax(0, 1fr) }
.chart { display: grid; gap: 6px 8px; grid-template-columns: auto minmax(0, 1fr); margin: 18px 0 10px; font-size: 12px; color: var(--soft) }
.steps { display: flex; flex-direction: column; justify-content: space-between; text-align: right; line-height: 0 }
svg { display: block; width: 100%; height: 190px; overflow: visible }
svg rect { fill: var(--accent) }
svg rect.below { fill: var(--bad) }
svg rect:hover { opacity: .7 }
svg line { stroke: var(--rule); vector-effect: non-scaling-stroke }
.labels { grid-column: 2; position: relative; height: 16px }
.labels span { position: absolute; transform: translateX(-50%); white-space: nowrap }
table { width: 100%; border-collapse: collapse }
td { padding: 6px 0; vertical-align: top; overflow-wrap: anywhere }
td.value { width: 1%; padding-left: 16px; text-align: right; white-space: nowrap; font-weight: 600 }
.numbers th { font-size: 13px; font-weight: 400; color: var(--soft) }
.numbers td, .numbers th { padding: 5px 0 5px 8px; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap }
.numbers tr > :first-child { padding-left: 0; text-align: left; white-space: normal; overflow-wrap: normal }
.numbers td:last-child { font-weight: 600 }
tr, li, .chart, .figure { break-inside: avoid }
td { word-spacing: .1em }
td small { display: inline-block }
.meter { height: 5px; margin-top: 4px; background: var(--paper); border-radius: 3px }
.meter div { height: 100%; background: var(--accent); border-radius: 3px }
ul { margin: 10px 0 0; padding: 0; list-style: none }
li { padding: 3px 0; overflow-wrap: anywhere }
ul.closes { columns: 230px; font-size: 13px }
ul.closes li { display: flex; justify-content: space-between; gap: 8px; border-bottom: 1px solid var(--rule) }
summary { margin-top: 8px; color: var(--accent); cursor: pointer }
.good { color: var(--good) }
.bad { color: var(--bad) }
@media screen and (max-width: 700px) {
  body { padding: 16px 12px }
  main { grid-template-columns: minmax(0, 1fr) }
  section, .figure { padding: 14px }
  .figures { grid-template-columns: repeat(2, minmax(0, 1fr)) }
  .figure:first-child { grid-column: 1 / -1 }
  .figure + .figure b { font-size: 22px }
  .numbers { font-size: 13px }
  .labels span:nth-child(even) { display: none }
  .labels.few span { display: inline }
}
@page { margin: 14mm }
@media print {
  body { padding: 0 1px; background: none; font-size: 10px; line-height: 1.3 }
  h1, .figure b { font-size: 20px }
  h2 { margin-bottom: 6px; font-size: 13px }
  small, footer, .chart, ul.closes { font-size: 9px }
  header { margin-bottom: 8px }
  /* At the end, this line could be alone on a sheet. */
  footer { position: absolute; top: 0; right: 1px; margin: 8px 0 0 }
  ul.closes { columns: 170px; column-gap: 24px }
  main, .figures, .stack { gap: 8px }
  section, .figure { padding: 8px 12px }
  svg { height: 85px }
  td { padding: 2px 0 }
  .numbers td, .numbers th { padding-top: 1px; padding-bottom: 1px; font-size: inherit }
  .meter { height: 3px; margin-top: 1px }
  details:not([open]) { display: none }
}
)";

/// The least of 1, 2, 5, 10, 20 and so on times `least` that covers `range` in four steps.
Money axis_step(Money range, Money least) {
  for (Money power = least;; power *= 10) {
    for (const Money step : {power, 2 * power, 5 * power}) {
      if (4 * step >= range) return step;
    }
  }
}

std::string bar_labels(const std::vector<Bar>& bars, double first, double slots) {
  constexpr std::size_t most_labels = 10;
  constexpr std::size_t few_labels = 5;
  std::vector<std::size_t> labelled;
  for (std::size_t i = 0; i < bars.size(); ++i) {
    if (!bars[i].label.empty()) labelled.push_back(i);
  }
  const bool short_ones = std::ranges::all_of(bars, [](const Bar& bar) { return bar.label.size() <= 3; });
  const std::size_t room = short_ones ? 14 : most_labels;
  const std::size_t stride = std::max<std::size_t>(1, (labelled.size() + room - 1) / room);
  std::string spans;
  for (std::size_t i = 0; i < labelled.size(); i += stride) {
    spans += strf(R"(<span style="left:{:.2f}%">{}</span>)",
                  (first + static_cast<double>(labelled[i]) + 0.5) * 100 / slots, escaped(bars[labelled[i]].label));
  }
  return strf(R"(<div class="labels{}">{}</div>)", labelled.size() <= few_labels ? " few" : "", spans);
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': safe += "&amp;"; break;
      case '<': safe += "&lt;"; break;
      case '>': safe += "&gt;"; break;
      case '"': safe += "&quot;"; break;
      case '\'': safe += "&#39;"; break;
      default: safe += c;
    }
  }
  return safe;
}

std::string page(std::string_view language, std::string_view title, std::string_view body_html) {
  return strf(R"(<!DOCTYPE html>
<html lang="{}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{}</title>
<style>{}</style>
</head>
<body>
{}</body>
</html>
)",
              language, escaped(title), style_sheet, body_html);
}

std::string card(std::string_view heading, std::string_view content_html, Width width) {
  return strf("<section{}>\n<h2>{}</h2>\n{}</section>\n", width == Width::full ? R"( class="full")" : "",
              escaped(heading), content_html);
}

std::string stack(std::string_view cards_html) { return strf("<div class=\"stack\">\n{}</div>\n", cards_html); }

std::string figure(std::string_view label, std::string_view value) {
  return strf("<div class=\"figure\"><span>{}</span><b>{}</b></div>\n", escaped(label), escaped(value));
}

std::string remark(std::string_view text) { return strf("<p class=\"remark\">{}</p>\n", escaped(text)); }

std::string small_print(std::string_view text) { return strf("<p><small>{}</small></p>\n", escaped(text)); }

std::string numbers(const Row& headings, const std::vector<Row>& rows) {
  const auto line = [](const Row& cells, std::string_view tag) {
    std::string text;
    for (const std::string& cell : cells) text += strf("<{0}>{1}</{0}>", tag, escaped(cell));
    return strf("<tr>{}</tr>\n", text);
  };
  std::string table = line(headings, "th");
  for (const Row& row : rows) table += line(row, "td");
  return strf("<table class=\"numbers\">\n{}</table>\n", table);
}

std::string column_chart(const std::vector<Bar>& bars, std::string_view description, Money least_step,
                         const std::function<std::string(Money)>& axis_text) {
  Money highest = 0;
  Money lowest = 0;
  for (const Bar& bar : bars) {
    highest = std::max(highest, bar.value);
    lowest = std::min(lowest, bar.value);
  }
  const Money step = axis_step(highest - lowest, least_step);
  const Money bottom = -((step - 1 - lowest) / step * step);
  const Money top = std::max((highest + step - 1) / step * step, bottom + step);
  const auto height_of = [&](Money value) {
    return static_cast<double>(value) * 100 / static_cast<double>(top - bottom);
  };
  // A few bars keep the width that a week's would have, and stand in the middle.
  const auto count = static_cast<double>(bars.size());
  const double slots = std::max(count, 7.0);
  const double first = (slots - count) / 2;
  const double gap = count > 120 ? 0 : 0.12;
  std::string steps;
  std::string drawing;
  for (Money level = top; level >= bottom; level -= step) {
    steps += strf("<span>{}</span>", escaped(axis_text(level)));
    drawing += strf(R"(<line x1="0" x2="{0:g}" y1="{1:.2f}" y2="{1:.2f}"/>)", slots, height_of(top - level));
  }
  for (std::size_t i = 0; i < bars.size(); ++i) {
    const Money value = bars[i].value;
    if (value == 0) continue;
    drawing += strf("\n<rect{} x=\"{:.2f}\" y=\"{:.2f}\" width=\"{:.2f}\" height=\"{:.2f}\"><title>{}</title></rect>",
                    value < 0 ? R"( class="below")" : "", first + static_cast<double>(i) + gap,
                    height_of(top - std::max<Money>(value, 0)), 1 - 2 * gap, height_of(std::max(value, -value)),
                    escaped(bars[i].tip));
  }
  return strf(
      R"(<div class="chart"><div class="steps">{}</div><svg viewBox="0 0 {:g} 100" preserveAspectRatio="none" role="img" aria-label="{}">{}</svg>{}</div>)"
      "\n",
      steps, slots, escaped(description), drawing, bar_labels(bars, first, slots));
}

std::string ranking(const std::vector<Rank>& ranks) {
  Money greatest = 1;
  for (const Rank& rank : ranks) greatest = std::max(greatest, rank.value);
  std::string rows;
  for (const Rank& rank : ranks) {
    rows += strf(
        R"(<tr><td>{} <small>{}</small><div class="meter"><div style="width:{:.1f}%"></div></div></td><td class="value">{}</td></tr>)"
        "\n",
        escaped(rank.name), escaped(rank.detail),
        static_cast<double>(std::max<Money>(rank.value, 0)) * 100 / static_cast<double>(greatest),
        escaped(rank.value_text));
  }
  return "<table>\n" + rows + "</table>\n";
}

}  // namespace shopwire::sales::html
