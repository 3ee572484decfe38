#pragma once

#include "close/close_files.hpp"

namespace shopwire::sales {

/// A section's close on its way into a folder of closes. It lives in a hidden subfolder there, and has all that the
/// next run needs to go on with it. Each method leaves it either as it was or as it should be, whenever the job is
/// killed.
class CloseDraft {
 public:
  /// The scale at the time when a draft was saved.
  struct Scale {
    std::string address;
    int grand_totals = 0;
    /// The part of the draft's totals that the scale no longer had, since only the vendors or the PLUs were cleared.
    Records cleared_vendors{};
    Records cleared_plus{};
  };

  /// Keeps other jobs from that section's draft, and reads it if there is one.
  CloseDraft(const Path& folder, int section, Duration lock_wait);
  /// Removes the hidden subfolder if nothing in it is needed any more.
  ~CloseDraft();
  CloseDraft(const CloseDraft&) = delete;
  CloseDraft& operator=(const CloseDraft&) = delete;

  /// The hidden subfolders in `folder` that hold a close which is saved and not finished.
  static std::vector<Path> unfinished_in(const Path& folder);

  /// The copies() of a section's unfinished close in `folder`, without waiting for other jobs.
  static Path copies_of(const Path& folder, int section);

  const Path& path() const { return path_; }
  /// Whether a close is saved here.
  bool is_pending() const { return !now_.files.empty(); }
  /// Whether the last run got as far as publish(), and no further.
  bool was_just_published() const { return just_published_; }
  const Scale& scale() const { return now_.scale; }
  /// Where the saved close's files are.
  Path files() const { return path_ / to_path(now_.files); }
  /// The folder in which copies of its totals wait; empty if there is none.
  const Path& copies() const { return now_.copies; }

  /// Those of the scale's lines that are in no close yet.
  Records unsaved(const Records& in_scale, const maxima::TicketFile& tickets) const;
  /// The saved close's lines followed by those, and numbered from 0.
  Records lines_followed_by(const Records& unsaved_lines, maxima::Destination source) const;

  /// Replaces the saved close by one whose lines are its own followed by `unsaved_lines`.
  void save(const Records& unsaved_lines, const CloseFiles& files, std::string name, Scale scale, Path copies);
  void note_erased();
  /// Makes the saved close a subfolder under its name, and returns that.
  Path publish();

 private:
  struct Stored {
    std::string files;  ///< The subfolder of the saved close. Each save has a new one.
    std::string name;
    Scale scale;
    Path copies;
    std::vector<Bytes> lines;
    std::vector<Bytes> not_erased;  ///< Lines of this close or of an earlier one that the scale may still have.
  };

  void store(Stored next);
  void forget_close();

  Path path_;
  FileLock lock_;
  Stored now_;
  bool just_published_ = false;
  bool certain_ = true;  ///< False after a failed write, when we do not know what is on the disk.
};

/// Which of a draft's totals the scale no longer has. Between two runs of a close, our grand total may have happened or
/// not, and staff may have sold, or cleared the vendors, the PLUs or the tickets at the keyboard.
struct Cleared {
  bool vendors = false;
  bool plus = false;
};

/// `day` and `scale` are what has just been read. Nothing if the scale has another address now, and its sales do not
/// show that it is the draft's scale.
std::optional<Cleared> find_what_was_cleared(const CloseDraft& draft, const Day& day, const CloseDraft::Scale& scale,
                                             maxima::TicketFile& tickets);

}  // namespace shopwire::sales
