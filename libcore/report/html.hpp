#pragma once

#include <functional>

#include "maxima/sale.hpp"

// The parts that a report's page is made of. Each takes plain text, and escapes it.

namespace shopwire::sales::html {

std::string escaped(std::string_view text);

/// A whole page, with its style sheet. It allows no script and loads nothing.
std::string page(std::string_view language, std::string_view title, std::string_view body_html);

enum class Width { half, full };
std::string card(std::string_view heading, std::string_view content_html, Width width = Width::half);

/// Cards one below the other, in half of the page's width.
std::string stack(std::string_view cards_html);

std::string figure(std::string_view label, std::string_view value);
std::string remark(std::string_view text);
std::string small_print(std::string_view text);

/// A table whose columns, but for the first, are numbers.
std::string numbers(const Row& headings, const std::vector<Row>& rows);

struct Bar {
  Money value = 0;
  std::string label;  ///< Under the bar. Only some are shown, so that they never overlap.
  std::string tip;    ///< What pointing at it shows.
};

/// `axis_text` words a value on the vertical axis, whose steps are multiples of `least_step`.
std::string column_chart(const std::vector<Bar>& bars, std::string_view description, Money least_step,
                         const std::function<std::string(Money)>& axis_text);

struct Rank {
  std::string name;
  std::string detail;
  Money value = 0;
  std::string value_text;
};

/// A table with a bar under each name.
std::string ranking(const std::vector<Rank>& ranks);

}  // namespace shopwire::sales::html
