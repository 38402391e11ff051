#include <fcntl.h>
#include <poll.h>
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
#include <cstring>
#include <list>
#include <system_error>

#include "../process.hpp"
#include "../record.hpp"
#include "../terminal.hpp"
#include "runner.hpp"

namespace bnb::app::detail {
namespace {

using Json = nlohmann::json;
using Clock = std::chrono::steady_clock;

/// The child tells its parent of its group, its warnings and its row, as lines of [kind, value].
[[noreturn]] void live_as_child(const Runner& runner, std::size_t run, int pipe) {
  const auto send = [pipe](const char* kind, const Json& value) {
    const std::string line = dump(Json::array({kind, value})) + '\n';
    for (std::size_t done = 0; done < line.size();) {
      const auto written = write(pipe, line.data() + done, line.size() - done);
      if (written < 0 && errno != EINTR) _exit(1);
      done += std::max<ssize_t>(written, 0);
    }
  };
  try {
    const Runner::Listener listener{[&](const std::string& text) { send("warning", text); },
                                    [&](const std::string& name) { send("group", name); }};
    send("row", runner.row(run, listener, true));
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

/// One run's process, which does not outlive this object.
class Child {
 public:
  Child(const Runner& runner, std::size_t run, const Outlet& outlet)
      : runner_(runner),
        run_(run),
        outlet_(outlet),
        patience_(1.1 * runner.time_limit(run) + 2),
        most_memory_(runner.memory_limit(run) / 4 * 5 + resident_size(getpid()) + (std::size_t{64} << 20)) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
    std::fflush(nullptr);  // or a plugin that calls exit would print the parent's buffers again
    const pid_t parent = getpid();
    process_ = fork();
    if (process_ == 0) {
#ifdef __linux__
      prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
      if (getppid() != parent) _exit(1);
      outlet.forked();
      close(ends[0]);
      live_as_child(runner, run, ends[1]);
    }
    const int code = errno;
    close(ends[1]);
    pipe_ = ends[0];
    if (process_ < 0) {
      close(pipe_);
      throw std::system_error(code, std::generic_category(), "cannot start a process for a run");
    }
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (process_ > 0) reap();
    close(pipe_);
  }

  int pipe() const { return pipe_; }

  /// Takes what the child has sent, and says whether it is over.
  bool attend(bool readable) {
    if (readable) {
      std::array<char, std::size_t{16} << 10> block;
      const auto count = read(pipe_, block.data(), block.size());
      if (count == 0) return finish({});
      if (count > 0) received_.append(block.data(), count);
      return false;
    }
    if (elapsed() > patience_) return finish("the run hung, and was killed after " + fixed(elapsed(), 1) + " s");
    if (elapsed() < next_measure_) return false;
    next_measure_ = elapsed() + 0.01;
    const std::size_t resident = resident_size(process_);
    return resident > most_memory_ &&
           finish("the run passed its memory limit, and was killed at " + std::to_string(resident >> 20) + " MiB");
  }

 private:
  double elapsed() const { return Seconds(Clock::now() - began_).count(); }

  /// A process that is already dying keeps its own status.
  int reap() {
    kill(process_, SIGKILL);
    int status = 0;
    while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
    process_ = -1;
    return status;
  }

  static std::string death(int status) {
    if (!WIFSIGNALED(status))
      return "the run exited with code " + std::to_string(WEXITSTATUS(status)) + " and no result";
    return "the run crashed with signal " + std::to_string(WTERMSIG(status)) + " (" + strsignal(WTERMSIG(status)) + ')';
  }

  bool finish(const std::string& why_killed) {
    const int status = reap();
    Json row;
    std::string group;
    for (std::size_t from = 0, end = 0; (end = received_.find('\n', from)) != std::string::npos; from = end + 1) {
      Json message = Json::parse(std::string_view(received_).substr(from, end - from), nullptr, false);
      if (!message.is_array() || message.size() != 2) break;
      if (message[0] == "row") row = std::move(message[1]);
      if (message[0] == "group") group = message[1];
      if (message[0] == "warning") outlet_.warning(message[1]);
    }
    if (!row.is_null()) {
      outlet_.row(row);
    } else if (!runner_.cancelled()) {
      outlet_.row(runner_.error_row(run_, why_killed.empty() ? death(status) : why_killed, group, elapsed()));
    }
    return true;
  }

  const Runner& runner_;
  std::size_t run_;
  const Outlet& outlet_;
  Clock::time_point began_ = Clock::now();
  double patience_;
  std::size_t most_memory_;
  double next_measure_ = 0.01;
  pid_t process_ = -1;
  int pipe_ = -1;
  std::string received_;
};

}  // namespace

void run_isolated(const Runner& runner, const std::vector<std::size_t>& runs, int jobs, const Outlet& outlet) {
  std::list<Child> children;
  std::vector<pollfd> pipes;
  for (auto next = runs.begin(); (next != runs.end() || !children.empty()) && !runner.cancelled();) {
    while (next != runs.end() && std::ssize(children) < jobs) children.emplace_back(runner, *next++, outlet);
    pipes.clear();
    for (const Child& child : children) pipes.push_back({child.pipe(), POLLIN, 0});
    if (poll(pipes.data(), pipes.size(), 10) < 0) continue;
    auto child = children.begin();
    for (const pollfd& pipe : pipes) child = child->attend(pipe.revents != 0) ? children.erase(child) : ++child;
  }
}

}  // namespace bnb::app::detail
