// Which scenarios an earlier release read otherwise. Stored sweeps are known by the answer, so it must not change.
#include <algorithm>

#include "scenario_rows.hpp"

namespace bnb::mapf::detail {
namespace {

bool titles_change_row(const AgentRows& rows) try {
  const AgentRow titled = rows.row();
  const AgentRow positional = rows.row_by_position();
  return titled.start != positional.start || titled.goal != positional.goal;
} catch (const text::InputError&) {
  return true;
}

/// Release 0.1 took a spreadsheet's error for a comment, and the columns in MovingAI's order whatever their titles.
bool differs_from_0_1(Source source, std::optional<Agent> agents) try {
  Table table(source);
  for (Agent read = 0; read != agents && table.advance();) {
    if (agents_error_cell(table.line())) return true;
    if (table.is_comment() || starts_with_word(strip(table.line(), "\""), "version")) continue;
    const auto titles = read == 0 ? Titles::of(table.cells()) : std::nullopt;
    if (titles && !titles->in_usual_order()) {
      for (AgentRows rows(source, {}); read != agents && rows.next(); ++read) {
        if (titles_change_row(rows)) return true;
      }
      return false;
    }
    read += !titles;
  }
  return false;
} catch (const text::InputError&) {
  return true;
}

bool has_gap(const AgentRows& rows) try {
  const auto& cells = rows.table.cells();
  if (std::ranges::count(cells, "") == 0 && rows.table.width() == cells.size()) return false;
  return rows.is_reordered() ? rows.table.separator() == ' ' : rows.row_by_position().has_gap;
} catch (const text::InputError&) {
  return false;
}

/// Release 0.2 passed over every line that begins with `#`, a third coordinate, and an empty cell among numbers.
bool differs_from_0_2(Source source, std::optional<Agent> agents) try {
  AgentRows rows(source, {});
  rows.skip_caption();
  for (Agent read = 0; read != agents && rows.advance();) {
    const bool is_remark = rows.is_remark();
    if (rows.take_titles(Titles::start_x) || rows.take_titles(Titles::start) || is_remark) continue;
    rows.begun = true;
    ++read;
    if (rows.table.line().starts_with('#')) return true;
    if (rows.titles && rows.titles->has(Titles::start_x) && rows.titles->has(Titles::third)) return true;
    if (rows.titles_are_comment && rows.is_reordered()) {
      if (rows.titles->has(Titles::start_x) ? titles_change_row(rows) : !rows.titles->ascend()) return true;
    }
    if (has_gap(rows)) return true;
  }
  return false;
} catch (const text::InputError&) {
  return false;
}

}  // namespace

Revision scenario_revision(std::string_view text, std::optional<Agent> agents) {
  const Source source(text, {});
  if (differs_from_0_2(source, agents)) return Revision::in_0_3;
  return differs_from_0_1(source, agents) ? Revision::in_0_2 : Revision::none;
}

}  // namespace bnb::mapf::detail
