#include <bnb/app/detail/value_job.hpp>

template class bnb::detail::ObserverList<int>;
template class bnb::detail::ObserverList<std::int64_t>;
template class bnb::detail::ObserverList<double>;
template class bnb::detail::AnyWorker<int>;
template class bnb::detail::AnyWorker<std::int64_t>;
template class bnb::detail::AnyWorker<double>;

namespace bnb::app::detail {

template std::unique_ptr<Job> job_for(std::unique_ptr<AnyInstance<int>>);
template std::unique_ptr<Job> job_for(std::unique_ptr<AnyInstance<std::int64_t>>);
template std::unique_ptr<Job> job_for(std::unique_ptr<AnyInstance<double>>);

}  // namespace bnb::app::detail
