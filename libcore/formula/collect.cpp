#include "formula/collect.hpp"

#include <utility>

#include "base/format.hpp"
#include "formula/visit.hpp"

namespace shopwire::formula {
namespace {

/// The caller hears of the saved records even if the erase fails.
void with_events(Visit& visit, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error&) {
    visit.release_events();
    throw;
  }
  visit.release_events();
}

}  // namespace

Collector::Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options)
    : exchange_(exchange), journal_(journal), reporter_(reporter), options_(std::move(options)) {}

std::size_t Collector::take_files() {
  Visit visit(exchange_, journal_, reporter_, options_);
  with_events(visit, [&] { collect_files(visit); });
  saved_earlier_ += visit.saved_earlier;
  return visit.saved_now;
}

std::size_t Collector::take_records(std::size_t limit) {
  Visit visit(exchange_, journal_, reporter_, options_);
  with_events(visit, [&] {
    if (collect_records(visit, limit)) return;
    // A download of whole files finds the scans whichever file is open.
    if (limit == SIZE_MAX) return collect_files(visit);
    fail(Exit::no_result, strf("the open file of {} may be a loaded table, so its records were left alone", visit.who),
         "Open the file of scans with 'formula-cmd open NAME', or download without --current");
  });
  return visit.saved_now;
}

}  // namespace shopwire::formula
