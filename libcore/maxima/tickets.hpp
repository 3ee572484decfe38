#pragma once

#include "maxima/register_list.hpp"
#include "records/output.hpp"

namespace shopwire::maxima {

/// The text in which a scale names its version.
Step version_step();
std::optional<int> version_in(ByteView data);

/// In the order of the maker's numbers.
enum class TicketMode { read, collect, erase, headers };

/// A section's ticket lines.
class TicketFile {
 public:
  /// Asks the scale for its version, which decides the layout.
  TicketFile(Exchange& exchange, Destination from);
  TicketFile(Exchange& exchange, Destination from, int version);

  /// Takes the first refusal for an answer. A line that fits no columns is returned too, if the scale gives the same
  /// bytes again and again.
  std::optional<Record> read(int line);
  /// The same, but it returns nothing only if it has made sure that the lines end before that one.
  std::optional<Record> find(int line);
  /// Returns whether the lines ended within the range.
  bool read_range(Range range, bool headers_only, const std::function<void(const Record&)>& visit,
                  const ListRules& rules = {});
  /// Clears every line. If the answer is lost and the scale then has lines, that is Exit::unknown_outcome.
  void erase();
  /// Only sends the request. Without an answer, the lines may or may not be erased.
  void erase_once();

  /// Whether the columns can hold the line's values. text() fails for a line whose values they cannot.
  bool fits_columns(const Record& line) const { return types_.is_valid(line.data); }
  /// Whether the line also holds something that no column shows, such as the origin of beef.
  bool has_more_than_columns(const Record& line, Format format = Format::fixed) const;
  /// With zeros for what a header's reserved columns show. `line` must fit the columns.
  Record without_reserved(Record line) const;
  std::string text(const Record& line, const OutputStyle& style) const;
  /// What is equal in two readings of one line: its columns, as if it came from `as`. The bytes after them may differ.
  std::string identity(Record line, Destination as) const;
  ScaleFile file() const;
  const TicketTypes& types() const { return types_; }
  Exchange& exchange() const { return exchange_; }
  Destination source() const { return from_; }

 private:
  Exchange& exchange_;
  Destination from_;
  TicketTypes types_;
  Layout joint_;
};

/// The columns of a ticket file in CSV and JSON.
Layout ticket_layout();

struct TicketCopy {
  std::string name;  ///< The output's, as the user gave it.
  OutputStyle style;
  Range range;
  bool headers_only = false;
  Path state_folder{};  ///< Where release 1.0.0 may have noted that the output holds collected tickets.
  std::function<void(const Record&)> on_line{};
};

/// Writes a range of lines to `output` and commits that, and erases nothing. Returns whether the lines ended within the
/// range. If the reading breaks off, what it had got is kept in a .partial file.
bool copy_tickets(TicketFile& tickets, Output& output, const TicketCopy& copy, Reporter& reporter);

struct CollectOptions {
  Range range;
  OutputStyle style;
  bool append = true;
  bool keep_blocked = false;  ///< The user has blocked the section.
  std::function<void(const Record&)>
      on_line{};  ///< Told once of each line in the scale, even if an earlier run saved it.
  std::function<void()> before_erase{};
  Reporter* reporter = nullptr;
  WallClock clock = real_wall_time;
  bool force = false;  ///< Lines that make no sense are saved and erased all the same, and their bytes are kept.
  std::function<void(const std::vector<Record>&)> on_erased{};
};

/// The name under which a plain read of tickets marks its file. Any section's collection must heed that mark.
constexpr const char* ticket_look = "tickets";

/// "S 0, ticket line 7".
std::string line_name(const Record& line);

/// Fails unless the journal's output can be written, before the scale is asked anything. If an earlier run left the
/// section blocked, it leaves that failure to collect_tickets(), which unblocks first.
void prepare_collection(Journal& journal, const Network& network, Destination from);

/// Moves a section's tickets into the journal's output and erases them.
/// Whatever goes wrong, no line is erased before it is on the disk, and running it again adds no line twice.
void collect_tickets(TicketFile& tickets, Journal& journal, const CollectOptions& options);

}  // namespace shopwire::maxima
