#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "safe_bound.hpp"

struct glp_prob;

namespace milp {

/// GLPK's status of each row, then of each column.
using Basis = std::vector<std::int8_t>;

/// What a solve has found. If it fails or is stopped, that is nothing.
struct Relaxed {
  SafeBound bound = {};            ///< proven
  bool unbounded = false;          ///< proven
  std::vector<double> point = {};  ///< within the box, and seemingly optimal; or empty
  double estimate = 0;             ///< what the point seems to cost
};

/// The linear program without integrality, in GLPK. It minimises the costs, whatever the model's sense and constant.
/// GLPK keeps its memory thread by thread, so this must be made, used and destroyed on one.
class Relaxation {
 public:
  /// The model must outlive this.
  explicit Relaxation(const Model& model);
  Relaxation(const Relaxation&) = delete;
  Relaxation& operator=(const Relaxation&) = delete;

  /// No range may be empty.
  void set_box(const Box& box);
  void set_range(int column, Range range);
  void set_basis(const Basis& basis);
  /// Without them every point costs nothing.
  void use_costs(bool used);

  /// The dual simplex method from the basis at hand, which may end at the cutoff. GLPK's tolerances apply to a scaled
  /// model and grow with the largest cost, so its verdict only says where to look for a proof. `stop` is asked now and
  /// then.
  Relaxed solve(double cutoff, const std::function<bool()>& stop);
  /// For ExactRelaxation. It gives a point without a bound, or shows that there is no point or no optimum.
  Relaxed solve_exactly(const std::function<bool()>& stop);
  /// An estimate of the optimum after a few iterations: infinite if nothing seems to be below the cutoff.
  double probe(double cutoff);

  Basis basis() const;
  /// The iterations since the last call.
  int take_iterations();

 private:
  struct Delete {
    void operator()(glp_prob* lp) const;
  };

  int iterate(int method, double cutoff, int iterations);
  int simplex(double cutoff, const std::function<bool()>& stop);
  bool proves_empty();
  std::vector<double> correction(std::span<const long double> multipliers, std::span<const double> costs);
  void refine(std::vector<long double>& multipliers, std::span<const double> costs);
  std::vector<double> point() const;

  const Model& model_;
  std::unique_ptr<glp_prob, Delete> owner_;
  glp_prob* lp_;
  Box box_;
  std::vector<double> costs_;
  bool uses_costs_ = false;
  double strictness_ = 1;  // a factor on GLPK's tolerance for reduced costs
};

}  // namespace milp
