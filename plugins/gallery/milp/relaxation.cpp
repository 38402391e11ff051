#include "relaxation.hpp"

#include <glpk.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace milp {
namespace {

constexpr int iterations_a_slice = 500;    // between two looks at the limits; a slice begins with cold pricing weights
constexpr int iterations_a_probe = 20;     // enough to rank the columns
constexpr int iterations_a_variable = 10;  // a solve from scratch takes about one; far more means that it cycles

int kind_of(const Range& range) {
  if (range.lower == -infinity) return range.upper == infinity ? GLP_FR : GLP_UP;
  if (range.upper == infinity) return GLP_LO;
  return range.lower == range.upper ? GLP_FX : GLP_DB;
}

/// Whether more than rounding lies between what is proven and what GLPK says.
bool falls_short(const SafeBound& bound, double estimate) {
  constexpr double absolute = 5e-7, relative = 1e-13;  // within the search's tolerance; some hundred rounded terms
  return estimate - bound.cost > absolute + relative * std::abs(estimate);
}

glp_smcp quiet() {
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  return settings;
}

}  // namespace

Relaxation::Relaxation(const Model& model)
    : model_(model), owner_(glp_create_prob()), lp_(owner_.get()), box_(model.columns.size()), costs_(box_.size()) {
  glp_add_cols(lp_, model.columns.size());
  for (int column = 0; column < std::ssize(box_); ++column) glp_set_col_bnds(lp_, column + 1, GLP_FR, 0, 0);
  use_costs(true);
  for (const Row& row : model.rows) {
    std::vector<int> columns{0};  // GLPK counts from 1
    std::vector<double> coefficients{0};
    for (const Term& term : row.terms) {
      columns.push_back(term.column + 1);
      coefficients.push_back(term.coefficient);
    }
    const int index = glp_add_rows(lp_, 1);
    glp_set_mat_row(lp_, index, row.terms.size(), columns.data(), coefficients.data());
    glp_set_row_bnds(lp_, index, kind_of(row.range), row.range.lower, row.range.upper);
  }
  if (model.rows.empty()) glp_add_rows(lp_, 1);  // the exact method needs one
  const int was_on = glp_term_out(GLP_OFF);
  glp_scale_prob(lp_, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N | GLP_SF_SKIP);
  glp_term_out(was_on);
}

void Relaxation::Delete::operator()(glp_prob* lp) const {
  glp_delete_prob(lp);
  int blocks = 0;
  glp_mem_usage(&blocks, nullptr, nullptr, nullptr);
  if (blocks == 0) glp_free_env();  // nothing else on this thread uses GLPK
}

void Relaxation::set_range(int column, Range range) {
  if (range == box_[column]) return;
  box_[column] = range;
  glp_set_col_bnds(lp_, column + 1, kind_of(range), range.lower, range.upper);
}

void Relaxation::set_box(const Box& box) {
  for (int column = 0; column < std::ssize(box); ++column) set_range(column, box[column]);
}

/// GLPK keeps its factorisation unless a variable enters or leaves the basis.
void Relaxation::set_basis(const Basis& basis) {
  const int rows = glp_get_num_rows(lp_);
  if (basis.size() != rows + box_.size()) return;  // from a checkpoint of a release whose presolve kept other rows
  for (int row = 0; row < rows; ++row) glp_set_row_stat(lp_, row + 1, basis[row]);
  for (int column = 0; column < std::ssize(box_); ++column) glp_set_col_stat(lp_, column + 1, basis[rows + column]);
}

Basis Relaxation::basis() const {
  const int rows = glp_get_num_rows(lp_);
  Basis basis(rows + box_.size());
  for (int row = 0; row < rows; ++row) basis[row] = glp_get_row_stat(lp_, row + 1);
  for (int column = 0; column < std::ssize(box_); ++column) basis[rows + column] = glp_get_col_stat(lp_, column + 1);
  return basis;
}

void Relaxation::use_costs(bool used) {
  // GLPK's tolerance for reduced costs grows with the largest cost. Beyond this one it would overlook ordinary costs.
  constexpr double large_cost = 1e6;
  if (std::exchange(uses_costs_, used) == used) return;
  double largest = large_cost;
  for (int column = 0; column < std::ssize(box_); ++column) {
    costs_[column] = used ? model_.columns[column].cost : 0;
    glp_set_obj_coef(lp_, column + 1, costs_[column]);
    largest = std::max(largest, std::abs(costs_[column]));
  }
  strictness_ = large_cost / largest;
}

int Relaxation::iterate(int method, double cutoff, int iterations) {
  glp_smcp settings = quiet();
  settings.meth = method;
  settings.obj_ul = std::min(cutoff, DBL_MAX);
  settings.it_lim = iterations;
  if (method != GLP_PRIMAL) settings.tol_dj *= strictness_;  // which may cycle, so the second try does without
  return glp_simplex(lp_, &settings);
}

/// Tries the dual method, and then the primal one from scratch. Returns GLPK's code.
int Relaxation::simplex(double cutoff, const std::function<bool()>& stop) {
  const std::int64_t patience = iterations_a_variable * (std::ssize(model_.rows) + std::ssize(box_));
  int code = 0;
  for (const int method : {GLP_DUALP, GLP_PRIMAL}) {
    int slice = iterations_a_slice;
    for (std::int64_t done = 0; (code = iterate(method, cutoff, slice)) == GLP_EITLIM && done < patience;) {
      if (stop()) return code;
      done += slice;
      slice += std::min(slice / 8, 1000);  // short slices alone might go round in a circle
    }
    if (code == 0 || code == GLP_EOBJUL) break;
    glp_std_basis(lp_);
  }
  return code;
}

Relaxed Relaxation::solve(double cutoff, const std::function<bool()>& stop) {
  const int code = simplex(cutoff, stop);
  if (code != 0 && code != GLP_EOBJUL) return {};
  const int status = glp_get_status(lp_);
  if (status == GLP_NOFEAS) return {{proves_empty() ? infinity : -infinity}};
  std::vector<long double> duals(glp_get_num_rows(lp_));
  for (int row = 0; row < std::ssize(duals); ++row) duals[row] = glp_get_row_dual(lp_, row + 1);
  const double estimate = glp_get_obj_val(lp_);
  SafeBound bound = safe_bound(model_, box_, costs_, duals);
  if (falls_short(bound, estimate)) {
    refine(duals, costs_);
    bound = safe_bound(model_, box_, costs_, duals);
  }
  if (status != GLP_OPT) return {std::move(bound)};
  return {.bound = std::move(bound), .point = point(), .estimate = estimate};
}

/// The dual method ends at a basic variable that cannot reach its range. That variable's row of the inverse basis
/// combines the rows to one that no point of the box satisfies, as in Farkas' lemma.
bool Relaxation::proves_empty() {
  const int rows = glp_get_num_rows(lp_), stuck = glp_get_unbnd_ray(lp_);
  if (stuck == 0) return false;
  const bool is_row = stuck <= rows;
  const int column = stuck - rows;
  if ((is_row ? glp_get_row_stat(lp_, stuck) : glp_get_col_stat(lp_, column)) != GLP_BS) return false;
  const bool below = is_row ? glp_get_row_prim(lp_, stuck) < glp_get_row_lb(lp_, stuck)
                            : glp_get_col_prim(lp_, column) < glp_get_col_lb(lp_, column);
  // The ray is the duals for costs that reward nothing but moving this variable towards its range.
  const std::vector<double> no_costs(box_.size());
  std::vector<double> aim = no_costs;
  std::vector<long double> ray(rows);
  if (is_row) {
    ray[stuck - 1] = below ? 1 : -1;
  } else {
    aim[column - 1] = below ? -1 : 1;
  }
  const std::vector<double> first = correction(ray, aim);
  for (int row = 0; row < rows; ++row) ray[row] += first[row];
  if (safe_bound(model_, box_, no_costs, ray).cost > 0) return true;
  refine(ray, aim);
  return safe_bound(model_, box_, no_costs, ray).cost > 0;
}

/// What must be added to the multipliers to remove the basic columns' residuals. Those of basic rows stay.
std::vector<double> Relaxation::correction(std::span<const long double> multipliers, std::span<const double> costs) {
  const std::vector<double> residual = residuals(model_, box_, costs, multipliers);
  const int rows = multipliers.size();
  if (glp_bf_exists(lp_) == 0) return std::vector<double>(rows);  // as for a model without coefficients
  std::vector<double> change(rows + 1);
  for (int place = 1; place <= rows; ++place) {
    const int column = glp_get_bhead(lp_, place) - rows - 1;
    if (column >= 0) change[place] = -residual[column];  // GLPK's basis holds the columns negated
  }
  glp_btran(lp_, change.data());
  change.erase(change.begin());
  return change;
}

/// A round of iterative refinement, which gives the multipliers more digits than a double has.
void Relaxation::refine(std::vector<long double>& multipliers, std::span<const double> costs) {
  constexpr double noise = 100;  // a multiplier that is within this many corrections of zero is meant to be zero
  const std::vector<double> change = correction(multipliers, costs);
  for (std::size_t row = 0; row < multipliers.size(); ++row) {
    multipliers[row] += change[row];
    if (std::abs(multipliers[row]) <= noise * std::abs(change[row])) multipliers[row] = 0;
  }
}

Relaxed Relaxation::solve_exactly(const std::function<bool()>& stop) {
  simplex(infinity, stop);  // leaves few of the dear iterations to be done
  glp_smcp settings = quiet();
  settings.it_lim = iterations_a_slice / 10;
  for (int code = GLP_EITLIM; code != 0; ++settings.it_lim) {
    if (stop()) return {};
    code = glp_exact(lp_, &settings);
    if (code == GLP_ESING || code == GLP_EBADB) {
      glp_std_basis(lp_);
    } else if (code != 0 && code != GLP_EITLIM) {
      throw std::runtime_error("GLPK cannot solve a relaxation");
    }
  }
  const int status = glp_get_status(lp_);
  if (status == GLP_OPT) return {.point = point()};
  return {.bound = {status == GLP_NOFEAS ? infinity : -infinity}, .unbounded = status == GLP_UNBND};
}

double Relaxation::probe(double cutoff) {
  const int code = iterate(GLP_DUAL, cutoff, iterations_a_probe);
  return code == GLP_EOBJUL || (code == 0 && glp_get_status(lp_) == GLP_NOFEAS) ? infinity : glp_get_obj_val(lp_);
}

std::vector<double> Relaxation::point() const {
  std::vector<double> point(box_.size());
  for (int column = 0; column < std::ssize(box_); ++column) {
    point[column] = std::clamp(glp_get_col_prim(lp_, column + 1), box_[column].lower, box_[column].upper);
  }
  return point;
}

int Relaxation::take_iterations() {
  const int count = glp_get_it_cnt(lp_);
  glp_set_it_cnt(lp_, 0);
  return count;
}

}  // namespace milp
