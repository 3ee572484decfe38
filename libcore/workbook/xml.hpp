#pragma once

#include <functional>
#include <string>
#include <string_view>

// The XML of workbooks. Names are compared without their prefix, since each writer chooses its own.

namespace shopwire {

/// An element or a text. It is valid only during the call that it is passed to.
class XmlNode {
 public:
  explicit XmlNode(const void* node) : node_(node) {}

  explicit operator bool() const { return node_ != nullptr; }
  /// Empty for a text.
  std::string_view name() const;
  /// A text's own, or an element's first.
  std::string_view text() const;
  /// Empty if there is none.
  std::string_view attribute(std::string_view name) const;
  /// Whether any attribute of that name has the value. There may be several, under different prefixes.
  bool has(std::string_view name, std::string_view value) const;
  /// Whether the attribute is "1" or "true".
  bool is_set(std::string_view name) const { return has(name, "1") || has(name, "true"); }
  XmlNode first_child() const;
  XmlNode next() const;
  XmlNode child(std::string_view name) const;

 private:
  const void* node_;  ///< RapidXML's, whose header only xml.cpp includes.
};

/// A part of a workbook in UTF-8, which it may have been saved as, or as UTF-16.
std::string xml_as_utf8(std::string bytes);

/// Visits the text of each outermost element of that name.
void each_xml_part(std::string_view xml, std::string_view name, const std::function<void(std::string_view)>& visit);

/// Parses those elements one at a time, so that a large sheet needs little memory. Broken XML is a usage error.
void each_xml_element(std::string_view xml, std::string_view name, const std::function<void(XmlNode)>& visit);
/// The same for several names, in one pass.
void each_xml_element_among(std::string_view xml, std::initializer_list<std::string_view> names,
                            const std::function<void(XmlNode)>& visit);

/// Visits the element that `part` begins with, without its content.
void visit_xml_start(std::string_view part, const std::function<void(XmlNode)>& visit);

}  // namespace shopwire
