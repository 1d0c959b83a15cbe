// A library for LD_PRELOAD that makes the program's own writes go wrong at a chosen moment.
//
// TEST_FAULT is "ACTION COUNT PART": it acts at the COUNT-th write to a file whose path holds PART.
//   kill       writes half of the bytes and dies by SIGKILL
//   full       fails that write and all later ones to such files with ENOSPC; readonly does so with EROFS
//   TERM, USR1 or INT raises that signal
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

namespace {

/// `attempt` makes the real call, with all of its bytes or half.
template <class Attempt>
ssize_t intercept(int file, const Attempt& attempt) {
  static int seen = 0;
  std::array<char, 16> action{};
  std::array<char, 256> part{};
  std::array<char, 64> link{};
  std::array<char, 4096> path{};
  int count = 0;
  const char* fault = std::getenv("TEST_FAULT");
  std::snprintf(link.data(), link.size(), "/proc/self/fd/%d", file);
  if (fault == nullptr || std::sscanf(fault, "%15s %d %255s", action.data(), &count, part.data()) != 3 ||
      readlink(link.data(), path.data(), path.size() - 1) < 0 ||
      std::strstr(path.data(), part.data()) == nullptr || ++seen < count)
    return attempt(false);
  const auto is = [&](const char* name) { return std::strcmp(action.data(), name) == 0; };
  if (is("full") || is("readonly")) {
    errno = is("full") ? ENOSPC : EROFS;
    return -1;
  }
  const ssize_t written = attempt(is("kill"));
  if (seen == count) std::raise(is("kill") ? SIGKILL : is("TERM") ? SIGTERM : is("USR1") ? SIGUSR1 : SIGINT);
  return written;
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" ssize_t write(int file, const void* data, size_t size) {
  return intercept(file, [&](bool half) { return syscall(SYS_write, file, data, half ? size / 2 : size); });
}

extern "C" ssize_t pwrite(int file, const void* data, size_t size, off_t offset) {
  return intercept(
      file, [&](bool half) { return syscall(SYS_pwrite64, file, data, half ? size / 2 : size, offset); });
}

extern "C" ssize_t pwrite64(int file, const void* data, size_t size, off64_t offset) {
  return pwrite(file, data, size, offset);
}

extern "C" ssize_t writev(int file, const iovec* parts, int count) {
  return intercept(file,
                   [&](bool half) { return syscall(SYS_writev, file, parts, half ? count / 2 : count); });
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
