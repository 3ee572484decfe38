#pragma once

#include "maxima/ticket_state.hpp"
#include "maxima/tickets.hpp"
#include "store/partial_file.hpp"

namespace shopwire::maxima {

/// The disk's side of a collection. It adds a section's lines to the journal's output, each only once, and remembers
/// them for as long as the scale may still have them. It never erases, blocks or unblocks.
class TicketSaver {
 public:
  using Lines = std::span<const Record>;

  TicketSaver(TicketFile& tickets, Journal& journal, const CollectOptions& options);

  /// Call it before the first line is read. It fails unless the output can be written.
  void prepare();
  /// Whether this collection or an earlier one may have left the section blocked.
  bool left_blocked() const;

  /// `lines` are all that this pass has read, from the first. Those that are saved already are left out.
  void save(Lines lines);
  /// The same, when the erase comes next.
  void save_last(Lines lines);
  /// For a pass that broke off: keeps its unsaved lines in the partial file.
  void keep_partial(Lines lines, Error& failure) const;
  /// The scale has none of the saved lines any more. finish() stores that.
  void forget_saved() { state_.saved.clear(); }

  void note_blocked();
  /// Stores the state of a collection that must be run again, since the section is still blocked.
  void note_still_blocked() { remember(state_); }
  /// For a collection that has failed, and has unblocked the section. It throws nothing.
  void note_unblocked();
  /// Stores that the collection is complete, and the section not blocked by it.
  void finish();

 private:
  struct Line {
    const Record& record;
    std::string text;  ///< Empty if it fits no columns.
  };

  std::vector<Line> with_text(Lines records) const;
  static std::string text_of(const std::vector<Line>& lines);
  void remember(const TicketState& state);
  void outwait_last_job();
  std::size_t lines_saved_in(TicketState state, Lines lines) const;
  void recognise_scale(TicketState& state, Lines lines);
  std::vector<Record> add_lines_to(TicketState& state, Lines lines) const;
  void verify_saved(TicketState& state, const std::vector<Line>& lines);
  void make_room(const std::string& all, std::string& fresh, const TicketState& state);
  void commit(TicketState state, Lines records);
  void warn(const std::string& message) const;
  void warn_of(const std::vector<int>& lines, std::string_view what) const;

  TicketFile& tickets_;
  Journal& journal_;
  const CollectOptions& options_;
  TicketDevice device_;
  TicketState state_;  ///< Its saved lines are never more than the journal's.
  PartialFile partial_;
  std::vector<Journal::Elsewhere> namesakes_;  ///< What other journals remember about scales that may be this one.
};

}  // namespace shopwire::maxima
