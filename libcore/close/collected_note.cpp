#include "close/collected_note.hpp"

#include "maxima/blocking.hpp"

namespace shopwire::sales {

CollectedNote::CollectedNote(const Path& state_folder, const maxima::Network& network, maxima::Destination from)
    : path_(maxima::state_file(state_folder, "collected", network, network.section_of(from))) {}

Money CollectedNote::amount() const {
  return result_or(0, [&] { return parse_integer(value_of(load_state(path_), "amount")).value_or(0); });
}

void CollectedNote::add(Money more) const {
  failure_of([&] { save_state(path_, {{"amount", std::to_string(amount() + more)}}); });
}

void CollectedNote::remove() const {
  failure_of([&] { remove_file(path_); });
}

}  // namespace shopwire::sales
