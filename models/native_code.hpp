// The strip machine's instructions as machine code, which keeps values in registers and has no
// dispatch. It gives the same bits as the machine, so a program can change from one to the other at any time.
#pragma once

#include "models/strip_compiler.hpp"

#include <memory>

namespace epifront::strip {

class NativeCode {
public:
  /// For x86-64 with registers of 4 or 8 `lanes`. The first `shared_arrays` are the caller's. It is null in a
  /// build without Xbyak, where the system allows no new code, and for instructions such as exp, which call
  /// a library.
  static std::unique_ptr<const NativeCode> compile(const Compiled& compiled, std::size_t shared_arrays,
                                                   int lanes);

  NativeCode() = default;
  NativeCode(const NativeCode&) = delete;
  NativeCode& operator=(const NativeCode&) = delete;
  virtual ~NativeCode() = default;

  virtual void run(const Work& work) const = 0;
};

} // namespace epifront::strip
