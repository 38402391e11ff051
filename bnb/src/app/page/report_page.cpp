#include "../report/curves.hpp"
#include "../report/row.hpp"
#include "../report/tables.hpp"
#include "page.hpp"

namespace bnb::app::report {
namespace {

constexpr std::string_view report_script =
#include "report.js.inc"
    ;

Row table_data(const Table& table) {
  Row rows = Row::array();
  for (const auto& row : table.rows) {
    Row& cells = rows.emplace_back(Row::array());
    for (const auto& cell : row) cells.push_back(Row::array({cell.text, cell.aside}));
  }
  return {{"title", table.title},
          {"note", table.note},
          {"labels", table.labels},
          {"columns", table.columns},
          {"rows", std::move(rows)}};
}

Row chart_data(const Group& group, const Accounting& instances) {
  Row series = Row::array();
  for (std::size_t selector = 0; selector < group.selectors.size(); ++selector) {
    const TradeOff scatter = trade_off(instances, selector);
    const BoundProgress progress = bound_progress(instances, selector);
    series.push_back({{"selector", group.selectors[selector]},
                      {"tradeOff", scatter.points},
                      {"centroid", scatter.centroid ? Row(*scatter.centroid) : Row()},
                      {"scaled", progress.instances},
                      {"primal", progress.primal},
                      {"dual", progress.dual},
                      {"firsts", progress.first_incumbents},
                      {"finish", progress.finish},
                      {"solved", solved_by_time(group, selector)}});
  }
  return {{"name", group.name},
          {"instances", group.trials.size()},
          {"complete", instances.complete.size()},
          {"series", std::move(series)}};
}

}  // namespace

std::string report_page(const std::string& title, const Runs& runs, const std::string& baseline,
                        std::uint64_t min_nodes, const std::vector<std::string>& warnings) {
  if (runs.size() == 0) return assemble_page({title, "The sweep has no runs yet."}, std::nullopt, Row(), {});

  const std::vector<Group> groups = runs.groups();
  Row charts = Row::array();
  std::size_t instances = 0;
  std::size_t complete = 0;
  for (const Group& group : groups) {
    const Accounting sorted = account(group, min_nodes);
    instances += group.trials.size();
    complete += sorted.complete.size();
    charts.push_back(chart_data(group, sorted));
  }
  Row tables = Row::array();
  for (const Table& table : comparison_tables(groups, baseline, min_nodes)) tables.push_back(table_data(table));
  tables.push_back(table_data(overview_table(groups)));

  const Headline headline{title,
                          complete > 0 ? "Selectors are compared instance by instance, within each group."
                                       : "No instance is complete, so most comparisons are left out. The table of "
                                         "instances says why; --min-nodes 0 admits the easy ones.",
                          {{"Runs", std::to_string(runs.size())},
                           {"Groups", std::to_string(groups.size())},
                           {"Instances", std::to_string(instances)},
                           {"Complete", std::to_string(complete)},
                           {"Baseline", baseline}}};
  const Row data = {{"warnings", warnings},
                    {"selectors", runs.selectors()},
                    {"mostPoints", chart_points},
                    {"groups", std::move(charts)},
                    {"tables", std::move(tables)}};
  return assemble_page(headline, std::nullopt, data, {chart_script, report_script});
}

}  // namespace bnb::app::report
