#pragma once

#include "app/tool.hpp"
#include "common/run_limit.hpp"
#include "store/line_journal.hpp"

// How the collectors open their journals.

namespace shopwire::app {

enum class Warn { yes, no };

/// The journal of a serial line. If there is no state folder and none can be made, it warns and returns nothing.
std::shared_ptr<LineJournal> open_line_journal(Job& job, std::string family, const PortOptions& port,
                                               Warn warn = Warn::yes);

enum class OnOutage {
  fail,
  wait,  ///< Log it once, and go on.
};

Journal::Options journal_options(Job& job, Framing framing, std::shared_ptr<LineJournal> line, OnOutage on_outage);
std::unique_ptr<Journal> open_journal(Job& job, const std::string& file, Framing framing,
                                      std::shared_ptr<LineJournal> line, OnOutage on_outage = OnOutage::fail);

/// For a job that has waited out failures. If it ends by --duration and the output still cannot be written, it fails.
void end_collecting(const RunLimit& limit, Journal& journal);

}  // namespace shopwire::app
