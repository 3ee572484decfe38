#include "records/json_input.hpp"

#include <utility>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

/// Uses the event interface because it hands over a number's own digits: a price must not pass through floating point.
class FlatObjectBuilder : public nlohmann::json_sax<nlohmann::json> {
 public:
  FlatObject object;

  bool null() override { return add(""); }
  bool boolean(bool value) override { return add(value ? "1" : "0"); }
  bool number_integer(number_integer_t value) override { return add(std::to_string(value), true); }
  bool number_unsigned(number_unsigned_t value) override { return add(std::to_string(value), true); }
  bool number_float(number_float_t /*value*/, const string_t& digits) override { return add(digits, true); }
  bool string(string_t& value) override { return add(value); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return !std::exchange(begun_, true); }
  bool end_object() override { return true; }
  bool start_array(std::size_t /*size*/) override { return false; }
  bool end_array() override { return false; }

  bool key(string_t& name) override {
    object.names.push_back(name);
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    fail(Exit::usage, strf("the JSON is broken at character {}", position), "Write one whole object on each line");
  }

 private:
  bool add(const std::string& value, bool is_number = false) {
    object.is_number.push_back(is_number);
    object.values.push_back(value);
    return begun_;
  }

  bool begun_ = false;
};

}  // namespace

FlatObject parse_flat_object(std::string_view line) {
  FlatObjectBuilder builder;
  if (!nlohmann::json::sax_parse(line, &builder)) {
    fail(Exit::usage, "the line is not a JSON object of plain values", "Write one whole object on each line");
  }
  return std::move(builder.object);
}

}  // namespace shopwire
