#pragma once

#include "maxima/network.hpp"

namespace shopwire::sales {

/// That a section's close was begun and is not finished. It is kept in the state folder, so the next run finds it even
/// if it is given another folder for its closes.
class CloseNote {
 public:
  enum class Stage {
    none,
    begun,    ///< Nothing has been sent that changes the scale.
    blocked,  ///< The section may be blocked.
    saved,    ///< It may be blocked, and a draft of the close is saved.
  };

  CloseNote(const Path& state_folder, const maxima::Network& network, maxima::Destination section);

  Stage stage() const { return stage_; }
  /// Whether a close that failed has unblocked the section since, whatever its stage says.
  bool is_unblocked() const { return is_unblocked_; }
  const Path& folder() const { return folder_; }
  /// The folder of the back office's copies; empty if there is none.
  const Path& copies() const { return copies_; }
  /// The day on which the close was begun.
  const std::string& date() const { return date_; }

  /// Keeps the stage and the date of a close that was begun before.
  void begin(const Path& folder, const Path& copies);
  void set(Stage stage);
  void set_unblocked(bool unblocked);
  void remove();

 private:
  Path path_;
  Stage stage_ = Stage::none;
  Path folder_;
  Path copies_;
  std::string date_;
  bool is_unblocked_ = false;
};

}  // namespace shopwire::sales
