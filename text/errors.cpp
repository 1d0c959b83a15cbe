#include "text/errors.hpp"

#include "text/unicode.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

struct Line {
  std::string_view before; ///< From the start of the line to the location.
  std::string_view after;
  std::size_t number;
};

Line line_at(const Location& where) {
  const std::string_view text = where.source->text;
  const std::string_view head = text.substr(0, where.offset);
  const std::string_view tail = text.substr(head.size());
  const std::size_t newline = head.rfind('\n');
  return {newline == std::string_view::npos ? head : head.substr(newline + 1),
          tail.substr(0, tail.find('\n')), static_cast<std::size_t>(std::ranges::count(head, '\n')) + 1};
}

/// Control characters would move the caret or drive the terminal.
std::u32string printable(std::string_view text) {
  std::u32string characters = to_code_points(text);
  std::ranges::replace_if(
      characters, [](char32_t c) { return c < U' ' || c == U'\x7f'; }, U' ');
  return characters;
}

Error::Details details_of(int exit_status, const Location& where, const std::string& cause,
                          std::optional<double> time) {
  return {.exit_status = exit_status,
          .message = diagnostic(where, "error", cause),
          .cause = cause.substr(0, cause.find('\n')),
          .time = time};
}

} // namespace

std::string Location::label() const {
  const Line line = line_at(*this);
  return fmt::format("{}:{}:{}", source->name, line.number, to_code_points(line.before).size() + 1);
}

Location location_of(std::string name, std::string text) {
  return {std::make_shared<const SourceText>(SourceText{std::move(name), std::move(text), {}}), 0};
}

std::string diagnostic(const Location& where, const std::string& severity, const std::string& cause) {
  if (!where.source) return fmt::format("{}: {}", severity, cause);
  constexpr std::size_t context = 100;
  const Line line = line_at(where);
  std::u32string before = printable(line.before);
  std::u32string after = printable(line.after);
  if (before.size() > context) before = U"..." + before.substr(before.size() - context);
  if (after.size() > context) after = after.substr(0, context) + U"...";
  return fmt::format("{}: {}: {}\n  {}\n  {}^", where.label(), severity, cause, to_utf8(before + after),
                     std::string(before.size(), ' '));
}

Error::Error(Details details)
    : runtime_error(details.message), details_(std::make_shared<const Details>(std::move(details))) {}

InputError::InputError(const Location& where, const std::string& cause, std::optional<double> time)
    : Error(details_of(exit_bad_input, where, cause, time)) {}

RunError::RunError(const std::string& cause, std::optional<double> time)
    : Error(details_of(exit_failed, {}, cause, time)) {}

Interrupted::Interrupted() : Error(details_of(exit_stopped, {}, "interrupted before the first step", {})) {}

void throw_error(Error::Details details) {
  switch (details.exit_status) {
  case exit_bad_input: throw InputError(std::move(details));
  case exit_failed: throw RunError(std::move(details));
  case exit_stopped: throw Interrupted();
  default: throw Error(std::move(details));
  }
}

} // namespace epifront
