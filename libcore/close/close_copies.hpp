#pragma once

#include "close/close_files.hpp"
#include "maxima/ticket_saver.hpp"

namespace shopwire::sales {

/// TOTIK.ASC, ACVNR.ASC and ACPLR.ASC under fixed names, for a back office that takes them from one place. The tickets
/// are added as wmtotik adds them, through the same journal. The totals replace their files once the close is complete.
class CloseCopies {
 public:
  /// `journal` is that of TOTIK.ASC in the folder.
  CloseCopies(Journal& journal, maxima::CollectOptions options);

  const Path& folder() const { return folder_; }
  /// Fails unless the three files can be written.
  void prepare(maxima::TicketFile& tickets);
  /// Adds the lines, and puts the totals beside their files under hidden names.
  void save(const Records& in_scale, const CloseFiles& files);
  void note_erased();
  /// A day without sales gives totals of zero, as it does with the single drivers. But they do not replace the files of
  /// a close that has only just been made.
  void save_day_without_sales(const CloseFiles& files);

  /// Whether the totals that wait in that folder would replace sales of the same evening.
  static bool replaces_recent_totals(const Path& folder);
  /// Gives the totals that wait in that folder their names.
  static void publish_totals(const Path& folder);

 private:
  maxima::TicketSaver& saver() { return saver_.value(); }
  void stage_totals(const CloseFiles& files) const;

  Journal& journal_;
  maxima::CollectOptions options_;
  Path folder_;
  std::optional<maxima::TicketSaver> saver_;
};

}  // namespace shopwire::sales
