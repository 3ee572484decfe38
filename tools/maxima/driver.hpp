#pragma once

#include "app/tool.hpp"
#include "maxima/connection.hpp"
#include "maxima/tickets.hpp"

// What the scale tools share.

namespace shopwire::app {

/// The network of PARGAT.INI, with --timeout and --allow-assumed applied.
maxima::Network scale_network(Job& job);

/// That of the destination's address. Its devices are numbered by Destination::byte().
Activity& scale_activity(Job& job, const maxima::Network& network, maxima::Destination to);
/// Tells `shopwire status` whether that scale may lack prices that a job was to send.
void note_unsent_prices(Job& job, const maxima::Network& network, maxima::Destination to, bool unsent);

/// For a tool whose arguments are "S|T NUMBER" or "all", and then one more.
std::vector<maxima::Destination> one_or_all_scales(const Job& job, const maxima::Network& network);

/// The journal through which a section's tickets are collected into `file`.
std::unique_ptr<Journal> open_ticket_journal(Job& job, const maxima::Network& network, maxima::Destination from,
                                             const std::string& file, const OutputStyle& style);

/// Tells wmsync that another tool is about to change PLUs there.
void note_plu_change(const Job& job, const maxima::Network& network, maxima::Destination to);

void declare_verify(Options& options, bool& field);
void declare_force_for_tickets(Options& options, bool& field);
void declare_last_plu(Options& options, std::optional<int>& field);

/// The file of a driver that is given none, as the originals name it: PLR.ASC for wmplr.
std::string default_file(std::string_view tool);

/// A driver's arguments, taken from the left. Those that are left out take their defaults.
class DriverArguments {
 public:
  explicit DriverArguments(Strings words) : words_(std::move(words)) {}

  bool empty() const { return next_ == words_.size(); }
  /// Whether there is a single argument, and it can only be a file's name.
  bool file_alone() const;
  bool number_follows() const;
  /// A driver that erases has no defaults: fails unless at least `count` arguments remain.
  void require(std::size_t count) const;

  maxima::Destination destination();
  int number(std::string_view what, int max, int otherwise);
  maxima::Range range(const maxima::RecordType& type);
  std::string file(std::string_view tool) { return empty() ? default_file(tool) : words_[next_++]; }
  /// Fails if any are left over.
  void finish() const;

 private:
  Strings words_;
  std::size_t next_ = 0;
};

/// The parts of the help that a record's reader and writer share.
struct RecordHelp {
  RecordHelp(const maxima::RecordType& type, std::string_view tool);

  std::string usage;
  std::string defaults_and_columns;
  std::string example;
};

}  // namespace shopwire::app
