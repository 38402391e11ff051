#include "worker_process.hpp"

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <nlohmann/json.hpp>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <mutex>
#include <system_error>
#include <utility>

#include "../../result/record.hpp"
#include "../../system/memory.hpp"
#include "execution.hpp"

namespace bnb::app::detail {
namespace {

using Json = nlohmann::json;

bool send_all(int socket, std::string_view bytes) {
  while (!bytes.empty()) {
    const auto sent = ::send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    bytes.remove_prefix(std::max<ssize_t>(sent, 0));
  }
  return true;
}

std::optional<std::size_t> next_run(int socket) {
  std::size_t run = 0;
  ssize_t count = 0;
  while ((count = recv(socket, &run, sizeof run, MSG_WAITALL)) < 0 && errno == EINTR) {
  }
  return count == sizeof run ? std::optional(run) : std::nullopt;
}

std::size_t excess(std::size_t bytes, std::size_t base) { return bytes - std::min(bytes, base); }

/// What a plugin has printed, which a fork would double and a kill would lose.
void flush_streams() {
  std::cout.flush();
  std::fflush(nullptr);
}

/// The child's life. It ends only when its parent says so, as an exit would hide that it had been suspended.
[[noreturn]] void serve(const Runner& runner, int socket) {
  std::mutex mutex;
  const auto tell = [&](Message::Kind kind, const Json& value) {
    const std::string line = static_cast<char>(kind) + dump(value) + '\n';
    const std::lock_guard lock(mutex);
    if (!send_all(socket, line)) _exit(1);
  };
  const auto resident = memory_probe();
  const std::size_t inherited = resident();
  std::size_t before_run = 0;
  const Runner::Context context{.warning = [&](const std::string& text) { tell(Message::Kind::warning, text); },
                                .memory_in_use = [&] { return excess(resident(), before_run); },
                                .own_threads = true,
                                .group = [&](const std::string& name) { tell(Message::Kind::group, name); },
                                .provisional_row = [&](const Json& row) { tell(Message::Kind::provisional_row, row); }};

  while (const auto run = next_run(socket)) {
    before_run = resident();
    const double cpu_before = *usage_of_process().cpu_seconds;
    Runner::Remains remains;
    Json row = runner.row(*run, context, remains);
    const Usage total = usage_of_process();
    const std::size_t peak = excess(*total.peak_memory, inherited);
    flush_streams();
    if (row.is_null()) {
      tell(Message::Kind::cancelled, row);
    } else {
      record_usage(row, {*total.cpu_seconds - cpu_before, peak});
      tell(peak <= small_run_bytes ? Message::Kind::row : Message::Kind::last_row, row);
      if (peak <= small_run_bytes) continue;
    }
    while (next_run(socket)) {
    }
    _exit(0);
  }
  _exit(0);
}

bool has_event(pid_t process, int events) {
  siginfo_t event{};
  return waitid(P_PID, process, &event, events | WNOHANG) == 0 && event.si_pid != 0;
}

}  // namespace

WorkerProcess::WorkerProcess(const Runner& runner, const std::function<void()>& forked)
    : inherited_(resident_size(getpid())) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "see `ulimit -n`");
  }
  flush_streams();
  const pid_t parent = getpid();
  const auto& own_fork = runner.grid().solver().fork;
  process_ = own_fork ? own_fork() : fork();
  if (process_ == 0) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    try {
      close(ends[0]);
      forked();
      if (getppid() == parent) serve(runner, ends[1]);
    } catch (...) {  // The parent makes an error row of the exit.
    }
    _exit(1);
  }
  const int code = errno;
  close(ends[1]);
  socket_ = ends[0];
  if (process_ < 0) {
    close(socket_);
    throw std::system_error(code, std::generic_category(), "see `ulimit -u` and the free memory");
  }
}

WorkerProcess::~WorkerProcess() {
  if (process_ > 0) reap();
  close(socket_);
}

// If the worker has died, `receive` will tell.
void WorkerProcess::send(const std::vector<std::size_t>& runs) const {
  send_all(socket_, {reinterpret_cast<const char*>(runs.data()), runs.size() * sizeof(std::size_t)});
}

std::vector<Message> WorkerProcess::receive() {
  std::array<char, std::size_t{64} << 10> block;
  ssize_t count = 0;
  while ((count = recv(socket_, block.data(), block.size(), MSG_DONTWAIT)) > 0) {
    partial_line_.append(block.data(), count);
  }
  ended_ = count == 0 || (errno != EAGAIN && errno != EINTR);

  std::vector<Message> messages;
  std::size_t from = 0;
  for (std::size_t end = 0; (end = partial_line_.find('\n', from)) != std::string::npos; from = end + 1) {
    messages.push_back({Message::Kind{partial_line_[from]}, partial_line_.substr(from + 1, end - from - 1)});
  }
  partial_line_.erase(0, from);
  return messages;
}

std::size_t WorkerProcess::memory() const { return excess(resident_size(process_), inherited_); }
bool WorkerProcess::is_stopped() const { return has_event(process_, WSTOPPED | WNOWAIT); }
bool WorkerProcess::was_continued() const { return has_event(process_, WCONTINUED); }
void WorkerProcess::kill() const {
  if (process_ > 0) ::kill(process_, SIGKILL);
}

int WorkerProcess::reap() {
  kill();
  int status = 0;
  while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = -1;
  return status;
}

}  // namespace bnb::app::detail
