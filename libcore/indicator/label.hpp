#pragma once

#include "indicator/frame.hpp"

// The variable streams that the indicator sends to a label printer.

namespace shopwire::indicator {

enum class Printer { c4, ec301 };

struct Label {
  std::string layout = "FLY";
  Reading reading;
  int article = 0;
  int sequence = 1;

  Row row() const;
};

const Layout& label_layout();

/// A value that does not fit its variable, or a layout name that could end the command, is a usage error.
std::string encode_label(Printer printer, const Label& label);

/// Cuts after the command that prints, in either stream.
std::size_t split_labels(std::string_view bytes);
/// Nothing unless the frame ends with one whole label.
std::optional<Label> parse_label(std::string_view frame);

}  // namespace shopwire::indicator
