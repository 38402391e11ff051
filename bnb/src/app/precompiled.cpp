#include <bnb/app/detail/value_job.hpp>

template class bnb::detail::AnyWorker<int>;
template class bnb::detail::AnyWorker<std::int64_t>;
template class bnb::detail::AnyWorker<double>;
template class bnb::app::detail::ValueJob<int>;
template class bnb::app::detail::ValueJob<std::int64_t>;
template class bnb::app::detail::ValueJob<double>;
