#pragma once

#include "maxima/exchange.hpp"
#include "records/output.hpp"

namespace shopwire::maxima {

struct ExportOptions {
  OutputStyle style{Format::csv, Charset::utf8, "\n"};
  int decimals = 2;  ///< The key DECIMALS.
};

/// A scale's articles as a list that read_price_list() takes. A scale without any is Exit::no_result.
std::string export_price_list(Exchange& exchange, Destination from, const ExportOptions& options, Reporter& reporter);

}  // namespace shopwire::maxima
