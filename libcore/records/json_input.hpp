#pragma once

#include "base/text.hpp"

namespace shopwire {

struct FlatObject {
  Strings names;
  Strings values;                 ///< Numbers as they were written, true and false as 1 and 0, null as nothing.
  std::vector<bool> is_number{};  ///< For each value.
};

/// Reads a JSON object whose members are not objects or arrays; anything else is a usage error.
FlatObject parse_flat_object(std::string_view line);

}  // namespace shopwire
