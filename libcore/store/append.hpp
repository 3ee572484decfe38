#pragma once

#include <functional>

#include "base/framing.hpp"
#include "base/reporter.hpp"
#include "store/marks.hpp"

// Adding text to a file that another program may rename, read and delete at any instant, in such a way that after a
// crash the next run can tell how much of the text arrived.

namespace shopwire {

/// How an append will be made. The journal stores this before anything is written.
struct AppendPlan {
  enum class Method {
    /// The file exists, and the text is added to it. `helper` is the witness: a hard link to the file, which shows how
    /// far the append got even if the file has been renamed or deleted since. It is empty if there are no hard links.
    extend,
    /// There is no file. `helper` is a draft that already holds the text, and gets the file's name in one step.
    create,
  };

  Method method = Method::extend;
  Path file;
  Path helper;
  std::uint64_t offset = 0;  ///< The file's size before.
  std::string lead;          ///< Goes before the text: the CSV header, or a line end that the file lacked.
  bool unguarded = false;    ///< Nothing kept a reader out while the text was written.
};

/// One try at an append.
class Append {
 public:
  enum class Outcome {
    done,             ///< The text is in the file, and on the disk.
    missed,           ///< The file was taken away or changed first. Nobody has seen the text.
    may_have_missed,  ///< The file was taken away meanwhile, and whoever took it may or may not have read the text.
  };

  /// Makes the plan and its helper, and leaves the file as it is. `text` must outlive this object.
  Append(const Path& file, const Framing& framing, std::string_view text, Duration patience);

  const AppendPlan& plan() const { return plan_; }
  /// Changes the file's marks. Call it before carry_out().
  void mark(const std::function<void(FileMarks&)>& change) const;
  /// Calls `before_unguarded_write` if readers cannot be kept out.
  Outcome carry_out(const std::function<void()>& before_unguarded_write);

 private:
  void plan_creation(const Framing& framing);
  void plan_extension(const Framing& framing);
  bool has_its_name() const;
  void write_or_take_back(const std::function<void()>& step);

  AppendPlan plan_;
  std::string_view text_;
  std::optional<File> file_;
  FileInfo::Id id_;
};

/// Opens an output as an append would, and leaves `opened` empty if there is none. Waits up to `patience` for another
/// program to close it.
void open_to_extend(std::optional<File>& opened, const Path& file, Duration patience);

/// For an append that was planned and not finished: how many bytes of `text` have arrived, in whole lines. Half a line
/// is removed. Where that cannot be told, it warns of repeats and returns 0.
std::size_t arrived_bytes(const AppendPlan& plan, std::string_view text, Reporter& reporter);

/// The hidden folder ".NAME.work" that holds the helpers of appends to a file.
Path work_folder(const Path& file);

}  // namespace shopwire
