#include "maxima/driver.hpp"
#include "maxima/settings.hpp"
#include "prices/price_columns.hpp"
#include "prices/price_export.hpp"
#include "records/table_input.hpp"
#include "records/table_survey.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

/// A scale knows only today's prices, so its list cannot take the place of one that has other days' too.
void require_undated(const std::string& file) {
  if (!file_info(to_path(file))) return;
  PriceColumns columns({});
  failure_of([&] { columns.find_columns(likely_header(open_table(file, {}, no_reporter()))); });
  if (columns.find("from") || columns.find("until"))
    fail(Exit::usage, strf("{} has dated rows, which the scale's list would replace", file),
         "Give the export another name");
}

class Export : public Program {
  void declare(Options& options) override {
    declare_last_plu(options, last_plu_);
    options.format();
  }

  void run(Job& job) override {
    job.expect_arguments(3, 3);
    const Destination from = Destination::require(job.arguments[0], job.arguments[1]);
    const std::string& file = job.arguments[2];
    if (job.options.format == Format::fixed)
      fail(Exit::usage, "a price list has no fixed-width form", "Use wmplr for those lines");
    require_undated(file);
    ExportOptions options{job.files().style(file), job.config.get(keys().decimals)};
    if (options.style.format == Format::fixed) options.style = FileSettings(job.config, Format::csv).style(file);
    Network network = scale_network(job);
    if (last_plu_) network.last_plu = last_plu_;
    Output output(file, job.console);
    output.write(export_price_list(Connection(network, job.trace).exchange(), from, options, job.console));
    output.commit();
  }

  std::optional<int> last_plu_;
};

}  // namespace

Tool wmexport() {
  return {.name = "wmexport",
          .summary = "write a scale's articles as the price list that wmsync takes",
          .usages = {"S|T NUMBER FILE"},
          .details = R"(
FILE is CSV in the style of CSV_STYLE, or JSON Lines if it is named so. It has a row for each PLU that is in use, with
prices in currency, the ingredients and every other field. Open it in a spreadsheet, change it, and give it to wmsync
as CSV, .xlsx or .ods. It needs no --map, and any column but plu may be deleted.

The column plu_section is the PLU's own field. To send a row to one scale only, add a column named section.

FILE is replaced only when the list is complete. A scale without articles leaves it as it is: that is code 7.
A list with dated rows is never replaced, since the scale has only the prices of today, offers included.)",
          .example = "wmexport S 0 prices.csv",
          .program = program<Export>()};
}

}  // namespace shopwire::app
