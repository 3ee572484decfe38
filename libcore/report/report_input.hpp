#pragma once

#include "base/reporter.hpp"
#include "report/report.hpp"

namespace shopwire::sales {

/// Adds closes, folders that have closes or ticket files in them, and ticket files to a report, and finishes it.
/// `legacy` is the encoding of the names beside a ticket file; a close says its own. Returns the ticket files.
std::vector<Path> read_inputs(Report& report, const Strings& inputs, Charset legacy, Reporter& reporter);

}  // namespace shopwire::sales
