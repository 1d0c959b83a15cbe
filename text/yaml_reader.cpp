// Builds a Value from yaml-cpp's events, with the checks that yaml-cpp leaves out.
#include "text/limits.hpp"
#include "text/unicode.hpp"
#include "text/value.hpp"
#include "text/yaml_merge.hpp"
#include "text/yaml_quotes.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>
#include <optional>
#include <sstream>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

namespace epifront {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// yaml-cpp tags text without quotes as "?".
bool is_merge(const std::string& tag, const std::string& text) {
  return text == merge_key && (tag == "?" || tag == "tag:yaml.org,2002:merge");
}

class TreeBuilder : public YAML::EventHandler {
public:
  explicit TreeBuilder(Location start) : start_(std::move(start)) { root_.where = start_; }

  Value take_root() { return std::move(root_); }

  [[nodiscard]] Location at(const YAML::Mark& mark) const {
    return {start_.source, std::min(start_.offset + static_cast<std::size_t>(std::max(mark.pos, 0)),
                                    start_.source->text.size())};
  }

  /// The bracket of the innermost `{...}` or `[...]` that is still open.
  [[nodiscard]] const Location* open_bracket() const {
    return !open_.empty() && open_.back().in_brackets ? &open_.back().value.where : nullptr;
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Value null;
    null.where = !open_.empty() && open_.back().has_key ? open_.back().key.where : at(mark);
    add(std::move(null), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end())
      throw InputError(at(mark), "this alias stands inside the value that it names");
    count(found->second, open_.size(), at(mark));
    add(found->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& text) override {
    Value value = Value::scalar(text, at(mark));
    if (tag == "?" && open_bracket() != nullptr) check_not_split(value);
    if (is_merge(tag, text) && expects_key())
      take_merge_key(open_.back(), std::move(value));
    else
      add(std::move(value), anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    begin(Value::list(), mark, anchor, style);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    begin(Value::map(), mark, anchor, style);
  }
  void OnSequenceEnd() override { end(); }
  void OnMapEnd() override { end(); }

private:
  struct Collection {
    Value value;
    YAML::anchor_t anchor = YAML::NullAnchor;
    bool in_brackets = false;
    bool has_key = false;
    Value key;
    std::map<std::string, Location> keys;
    std::optional<std::size_t> merge; ///< The item that stands under `<<`.
  };

  [[nodiscard]] bool expects_key() const {
    return !open_.empty() && open_.back().value.is_map() && !open_.back().has_key;
  }

  void begin(Value value, const YAML::Mark& mark, YAML::anchor_t anchor, YAML::EmitterStyle::value style) {
    value.where = at(mark);
    check_depth(open_.size() + 1, value.where);
    open_.push_back({.value = std::move(value),
                     .anchor = anchor,
                     .in_brackets = style == YAML::EmitterStyle::Flow,
                     .has_key = false,
                     .key = {},
                     .keys = {},
                     .merge = {}});
  }

  void end() {
    Collection closed = std::move(open_.back());
    open_.pop_back();
    if (closed.merge) expand_merge(closed.value, *closed.merge);
    add(std::move(closed.value), closed.anchor);
  }

  static void check_depth(std::size_t depth, const Location& where) {
    if (depth > limits::yaml_depth)
      throw InputError(where, fmt::format("the nesting is over the limit of {} levels", limits::yaml_depth));
  }

  /// Charges a copy of `value` against the limits, so that aliases cannot multiply without bound.
  void count(const Value& value, std::size_t depth, const Location& where) {
    check_depth(depth, where);
    charge(1 + (value.text.size() + value.key.size()) / 64, where);
    for (const Value& item : value.items)
      count(item, depth + 1, where);
  }

  void charge(std::size_t values, const Location& where) {
    values_ += values;
    if (values_ > limits::yaml_values)
      throw InputError(where, fmt::format("the file is over the limit of {} values, with aliases expanded",
                                          limits::yaml_values));
  }

  void add(Value value, YAML::anchor_t anchor) {
    charge(1, value.where);
    if (anchor != YAML::NullAnchor) {
      count(value, 0, value.where);
      anchors_[anchor] = value;
    }
    if (open_.empty()) {
      if (value.is_null()) return;
      if (!root_.is_null())
        throw InputError(value.where, "a second YAML document starts here; a file holds one");
      root_ = std::move(value);
      return;
    }
    Collection& parent = open_.back();
    if (expects_key()) {
      take_key(parent, std::move(value));
      return;
    }
    if (parent.has_key) {
      value.key = parent.key.text;
      value.key_where = parent.key.where;
      parent.has_key = false;
    }
    parent.value.items.push_back(std::move(value));
  }

  static void take_key(Collection& parent, Value key) {
    if (!key.is_scalar()) throw InputError(key.where, "expected a name before the colon");
    const auto [first, added] = parent.keys.emplace(key.text, key.where);
    if (!added)
      throw InputError(key.where, fmt::format("duplicate key '{}'; it is first given at {}", key.text,
                                              first->second.label()));
    parent.key = std::move(key);
    parent.has_key = true;
  }

  static void take_merge_key(Collection& parent, Value key) {
    if (parent.merge)
      throw InputError(
          key.where,
          fmt::format("duplicate key '<<'; it is first given at {}. To merge several, write `<<: [*a, *b]`",
                      parent.value.items[*parent.merge].key_where.label()));
    parent.merge = parent.value.items.size();
    parent.key = std::move(key);
    parent.has_key = true;
  }

  /// Inside brackets a comma ends a value, which cuts `max(0, a)` and `0,05` in two.
  void check_not_split(const Value& value) const {
    const std::string& written = start_.source->text;
    const Location after = value.locate(value.text.size());
    if (std::ranges::count(value.text, '(') > std::ranges::count(value.text, ')') &&
        written[after.offset] == ',')
      throw InputError(after,
                       "inside {...} or [...] YAML splits a value at each comma; put this one in quotes");
    const std::size_t first = value.where.offset;
    if (first < 2 || written[first - 1] != ',' || !is_digit(written[first - 2]) || !is_digit(value.text[0]))
      return;
    if (open_.back().value.is_map() || (value.text[0] == '0' && is_digit(value.text[1])))
      throw InputError({start_.source, first - 1},
                       "inside {...} or [...] YAML splits a value at each comma; write a decimal comma as a "
                       "point, and no separator between thousands");
  }

  Location start_;
  Value root_;
  std::vector<Collection> open_;
  std::map<YAML::anchor_t, Value> anchors_;
  std::size_t values_ = 0;
};

/// YAML indents with plain spaces only, and misreads the others without saying why.
void check_spaces(const Location& start) {
  const std::string& text = start.source->text;
  std::size_t indent_fault = std::string::npos;
  bool in_indent = true;
  bool in_comment = false;
  char32_t previous = U'\n';
  for (std::size_t position = start.offset; position < text.size();) {
    const std::size_t here = position;
    const char32_t c = next_code_point(text, position);
    if (c == U'\n') {
      in_indent = true;
      in_comment = false;
      indent_fault = std::string::npos;
    } else if (c < U' ' && c != U'\t') {
      throw InputError({start.source, here}, "a control character stands here; delete it");
    } else if (in_indent && is_space(c)) {
      if (c != U' ') indent_fault = std::min(indent_fault, here);
    } else if (c == U'#' && is_space(previous)) {
      in_comment = true;
      in_indent = false;
    } else if (!in_comment) {
      if (in_indent && indent_fault != std::string::npos)
        throw InputError({start.source, indent_fault}, "this line is indented with a tab; YAML needs spaces");
      in_indent = false;
    }
    previous = c;
  }
}

/// Pasted text has no-break spaces where YAML needs plain ones, and tabs on lines that look empty.
Location with_plain_spaces(const Location& start) {
  SourceText source = *start.source;
  std::u32string characters = to_code_points(std::string_view(source.text).substr(start.offset));
  std::erase_if(characters, [](char32_t c) { return c == U'\u200B' || c == U'\uFEFF'; });
  bool nothing_follows = true;
  for (auto c = characters.rbegin(); c != characters.rend(); ++c) {
    if (*c == U'\n' || *c == U'#')
      nothing_follows = true;
    else if (!is_space(*c))
      nothing_follows = false;
    else if (*c != U'\t' || nothing_follows)
      *c = U' ';
  }
  source.text = source.text.substr(0, start.offset) + to_utf8(characters);
  return {std::make_shared<const SourceText>(std::move(source)), start.offset};
}

InputError explain(const YAML::Exception& error, const TreeBuilder& builder) {
  const Location where = builder.at(error.mark);
  if (const std::size_t fence = where.source->text.find("```"); fence <= where.offset)
    return {{where.source, fence}, "``` belongs to Markdown, not to YAML; delete these lines"};
  if (const Location* bracket = builder.open_bracket(); bracket != nullptr && error.msg.starts_with("end of"))
    return {*bracket, "this bracket is not closed, or a comma or a pair of quotes is missing inside it (YAML "
                      "stopped at " +
                          where.label() + ")"};
  if (error.msg == YAML::ErrorMsg::MAP_VALUE)
    return {where, "YAML does not expect a colon here; check the indentation and the line above, or put a "
                   "value that holds ': ' in quotes"};
  if (error.msg == YAML::ErrorMsg::END_OF_MAP || error.msg == YAML::ErrorMsg::END_OF_SEQ)
    return {where, "YAML does not expect this here; check the indentation and the quotes"};
  return {where, "this is not valid YAML: " + error.msg};
}

} // namespace

Value parse_yaml(const Location& start) {
  if (start.source->text.size() > limits::yaml_bytes)
    throw InputError(fmt::format("{} is over the limit of {} MiB for a YAML file", start.source->name,
                                 limits::yaml_bytes >> 20));
  const Location plain = with_plain_spaces(start);
  check_spaces(plain);
  check_quotes(plain);
  std::istringstream stream(plain.source->text.substr(plain.offset));
  TreeBuilder builder(plain);
  try {
    YAML::Parser parser(stream);
    // yaml-cpp reports empty documents without end at a stray comma, so the loop is bounded.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents)
      if (documents == 3)
        throw InputError(plain, "this is not valid YAML: a comma stands outside any brackets");
  } catch (const YAML::Exception& error) {
    throw explain(error, builder);
  }
  return builder.take_root();
}

} // namespace epifront
