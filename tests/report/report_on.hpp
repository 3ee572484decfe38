#pragma once

#include "report/report_views.hpp"
#include "support/checks.hpp"
#include "support/sandbox.hpp"

namespace shopwire::test {

/// A report on files and folders of a sandbox, whose names are separated by spaces.
struct ReportOn {
  ReportOn(const Sandbox& box, std::string_view inputs, sales::Period period = {}) : report(period, true) {
    Strings paths;
    for (const std::string& name : split(inputs, ' ')) paths.push_back(show(box.path(name)));
    sales::read_inputs(report, paths, Charset::windows1252, warnings);
  }

  std::string csv(sales::Grouping grouping) const {
    const sales::View view = sales::view_of(report, grouping, style);
    const OutputStyle output{Format::csv, Charset::utf8, "\n"};
    std::string text = output.header(view.layout);
    view.each_row([&](const Row& row) { text += output.record(view.layout, row); });
    return text;
  }

  std::string page() const { return sales::report_page(report, style); }

  Warnings warnings;
  sales::ReportStyle style;
  sales::Report report;
};

}  // namespace shopwire::test
