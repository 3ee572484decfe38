#pragma once

#include <map>

#include "prices/price_list.hpp"
#include "records/fault_list.hpp"

// Several rows for one PLU: for different scales, or for different days.

namespace shopwire::maxima {

using Day = std::chrono::sys_days;

Day day_of(const DateTime& time);
/// A date as require_scale_date() takes it; anything else is a usage error that names the field.
Day require_day(std::string_view field, std::string_view cell);

/// Both days are included.
struct Period {
  Day from = Day::min();
  Day until = Day::max();

  bool holds_on(Day day) const { return from <= day && day <= until; }
};

/// Of the rows that have a date, by their line.
using Periods = std::map<int, Period>;

/// Adds a fault for each row that claims the same PLU, scale and day as another. `rows` are in the order of their PLUs.
void check_overlaps(std::span<const Article> rows, const Periods& periods, const TableFile& file, FaultList& faults);

/// One article for each PLU and scale. A dated row that holds is laid over the undated one. A PLU without any row for
/// that day stays in the list, with no fields, so that it is neither changed nor pruned.
std::vector<Article> articles_on(Day day, std::vector<Article> rows, const Periods& periods, Reporter& reporter);

}  // namespace shopwire::maxima
