#pragma once

#include "close/close_draft.hpp"

// Between two runs of a close, our grand total may have happened or not, and staff may have sold, or cleared the
// vendors, the PLUs or the tickets at the keyboard.

namespace shopwire::sales {

/// Which of a draft's totals the scale no longer has.
struct Cleared {
  bool vendors = false;
  bool plus = false;
};

/// `day` and `scale` are what has just been read. Nothing if the scale has another address now, and its sales do not
/// show that it is the draft's scale.
std::optional<Cleared> find_what_was_cleared(const CloseDraft& draft, const Day& day, const CloseDraft::Scale& scale,
                                             maxima::TicketFile& tickets);

}  // namespace shopwire::sales
