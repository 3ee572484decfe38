#include "workbook/xml.hpp"

#include <algorithm>
#include <memory>

#include <rapidxml.hpp>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

/// RapidXML calls itself for each level, and has no limit of its own.
constexpr int deepest_nesting = 100;
constexpr std::size_t largest_element = std::size_t{4} << 20;

[[noreturn]] void fail_xml(std::string_view reason) {
  fail(Exit::usage, strf("the workbook is damaged: {}", reason), "Open it in a spreadsheet program, and save it again");
}

const rapidxml::xml_node<>* as_node(const void* node) { return static_cast<const rapidxml::xml_node<>*>(node); }

std::string_view local_name(const char* name, std::size_t size) {
  const std::string_view full(name, size);
  return full.substr(full.find(':') + 1);
}

struct Tag {
  enum class Type { start, end, empty, other };
  Type type = Type::other;
  std::string_view name{};
  std::size_t length = 0;
};

/// A comment, a CDATA section or a processing instruction.
std::size_t declaration_length(std::string_view rest) {
  const std::string_view closer = rest.starts_with("<!--") ? "-->" : rest.starts_with("<![CDATA[") ? "]]>" : "?>";
  const std::size_t end = rest.starts_with("<!") && closer == "?>" ? std::string_view::npos : rest.find(closer, 2);
  if (end == std::string_view::npos) fail_xml("its XML has a declaration that does not belong there");
  return end + closer.size();
}

Tag xml_tag_at(std::string_view rest) {
  if (rest.starts_with("<!") || rest.starts_with("<?")) return {.length = declaration_length(rest)};
  const char* const first = rest.data();
  const char* const limit = first + rest.size();
  const bool closes = rest.starts_with("</");
  const char* const name = first + (closes ? 2 : 1);
  const char* at = name;
  while (at != limit && *at > ' ' && *at != '/' && *at != '>') ++at;
  const std::string_view local = local_name(name, static_cast<std::size_t>(at - name));
  for (char quote_mark = 0; at != limit && (quote_mark != 0 || *at != '>'); ++at) {
    if (*at == quote_mark) {
      quote_mark = 0;
    } else if (quote_mark == 0 && (*at == '"' || *at == '\'')) {
      quote_mark = *at;
    }
  }
  if (at == limit) fail_xml("its XML is cut short");
  return {closes          ? Tag::Type::end
          : at[-1] == '/' ? Tag::Type::empty
                          : Tag::Type::start,
          local, static_cast<std::size_t>(at + 1 - first)};
}

class Parser {
 public:
  XmlNode parse(std::string_view element) {
    if (element.size() > largest_element) fail_xml("a row is far too large");
    // RapidXML drops a text that has only spaces, such as the one between two words in different styles.
    buffer_ = replace_all(element, "> <", ">&#32;<");
    document_->clear();
    try {
      document_->parse<rapidxml::parse_no_string_terminators>(buffer_.data());
    } catch (const rapidxml::parse_error& error) {
      fail_xml(strf("its XML is broken ({})", error.what()));
    }
    if (document_->first_node() == nullptr) fail_xml("its XML is broken");
    return XmlNode(document_->first_node());
  }

 private:
  std::string buffer_;
  std::unique_ptr<rapidxml::xml_document<>> document_ = std::make_unique<rapidxml::xml_document<>>();
};

void each_part_among(std::string_view xml, std::initializer_list<std::string_view> names,
                     const std::function<void(std::string_view)>& visit) {
  constexpr int outside = -1;
  int depth = 0;
  int part_depth = outside;
  std::size_t part_start = 0;
  for (std::size_t at = xml.find('<'); at != std::string_view::npos; at = xml.find('<', at)) {
    const Tag tag = xml_tag_at(xml.substr(at));
    const bool opens = tag.type == Tag::Type::start || tag.type == Tag::Type::empty;
    if (opens && part_depth == outside && std::ranges::count(names, tag.name) > 0) {
      part_depth = depth;
      part_start = at;
    }
    depth += tag.type == Tag::Type::start ? 1 : tag.type == Tag::Type::end ? -1 : 0;
    if (depth < 0 || depth > deepest_nesting) fail_xml("its XML is nested wrongly");
    at += tag.length;
    if (part_depth != depth) continue;
    part_depth = outside;
    check_stop();
    visit(xml.substr(part_start, at - part_start));
  }
  if (depth != 0) fail_xml("its XML is cut short");
}

}  // namespace

std::string_view XmlNode::name() const { return local_name(as_node(node_)->name(), as_node(node_)->name_size()); }
std::string_view XmlNode::text() const { return {as_node(node_)->value(), as_node(node_)->value_size()}; }
XmlNode XmlNode::first_child() const { return XmlNode(as_node(node_)->first_node()); }
XmlNode XmlNode::next() const { return XmlNode(as_node(node_)->next_sibling()); }

std::string_view XmlNode::attribute(std::string_view name) const {
  for (const auto* each = as_node(node_)->first_attribute(); each != nullptr; each = each->next_attribute()) {
    if (local_name(each->name(), each->name_size()) == name) return {each->value(), each->value_size()};
  }
  return {};
}

bool XmlNode::has(std::string_view name, std::string_view value) const {
  for (const auto* each = as_node(node_)->first_attribute(); each != nullptr; each = each->next_attribute()) {
    if (std::string_view(each->value(), each->value_size()) == value &&
        local_name(each->name(), each->name_size()) == name)
      return true;
  }
  return false;
}

XmlNode XmlNode::child(std::string_view name) const {
  XmlNode each = first_child();
  while (each && each.name() != name) each = each.next();
  return each;
}

std::string xml_as_utf8(std::string bytes) {
  if (is_utf16(bytes)) return decode_file(std::move(bytes));
  return bytes;
}

void each_xml_part(std::string_view xml, std::string_view name, const std::function<void(std::string_view)>& visit) {
  each_part_among(xml, {name}, visit);
}

void each_xml_element(std::string_view xml, std::string_view name, const std::function<void(XmlNode)>& visit) {
  each_xml_element_among(xml, {name}, visit);
}

void each_xml_element_among(std::string_view xml, std::initializer_list<std::string_view> names,
                            const std::function<void(XmlNode)>& visit) {
  Parser parser;
  each_part_among(xml, names, [&](std::string_view part) { visit(parser.parse(part)); });
}

void visit_xml_start(std::string_view part, const std::function<void(XmlNode)>& visit) {
  const Tag tag = xml_tag_at(part);
  Parser parser;
  visit(parser.parse(std::string(part.substr(0, tag.length - 1)) + (tag.type == Tag::Type::empty ? ">" : "/>")));
}

}  // namespace shopwire
