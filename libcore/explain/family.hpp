#pragma once

#include <memory>

#include "base/format.hpp"
#include "explain/explain.hpp"
#include "link/line.hpp"
#include "records/layout.hpp"

namespace shopwire::explain {

/// Follows one family's conversation, since an answer has a meaning only after its request.
class Family {
 public:
  virtual ~Family() = default;

  /// Whether these bytes are surely a frame of this family.
  virtual bool recognises(std::string_view bytes) const = 0;
  /// A text for each frame in them.
  virtual Strings explain(Direction direction, std::string_view bytes) = 0;
  /// For a line of a .hex file, which names its record. Nothing if the record is another family's.
  virtual std::optional<std::string> explain_stored(std::string_view name, std::string_view bytes) = 0;
};

/// What the three serial families share: cutting frames apart, and noticing echoes and repeats.
class SerialFamily : public Family {
 public:
  Strings explain(Direction direction, std::string_view bytes) final;

 protected:
  struct Words {
    enum class Role {
      request,
      answer,
      other,  ///< An acknowledgement, a refusal or noise. The request is not settled by it.
    };
    Role role;
    std::string text;
  };

  virtual std::size_t split(std::string_view bytes) const = 0;
  virtual Words sent(std::string_view frame) = 0;
  virtual Words received(std::string_view frame) = 0;
  /// Whether an answer that equals the last one is worth a remark, as it is not for a weight.
  virtual bool answers_differ() const { return true; }

 private:
  std::string last_sent_;
  std::string open_request_;
  std::string last_answer_;
};

/// `file` is the name of what is explained, which tells the kind of a close's stored totals.
std::unique_ptr<Family> scale_family(const Config& config, const std::string& file);
std::unique_ptr<Family> formula_family(const Config& config);
std::unique_ptr<Family> dct_family(const Config& config);
std::unique_ptr<Family> indicator_family();

/// "name='Ham' price=895", without the reserved and the empty columns, and those before `first`.
std::string named_fields(const Layout& layout, const Row& row, std::size_t first = 0);

inline std::string noise(std::string_view bytes) { return "no frame: " + to_hex(bytes_of(bytes)); }

}  // namespace shopwire::explain
