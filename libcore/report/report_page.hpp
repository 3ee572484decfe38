#pragma once

#include "report/report_views.hpp"

namespace shopwire::sales {

/// The report as one HTML page that needs nothing else.
std::string report_page(const Report& report, const ReportStyle& style);

}  // namespace shopwire::sales
