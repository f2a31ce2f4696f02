// Small kernels for the rig's own tests. Each takes an array of WORDS words, and most run as one block of WORDS
// threads.
#pragma once

#include <string>

constexpr unsigned WORDS = 64;

// The address by which the runtime knows the kernel of that name.
const void *sample_kernel(const std::string &name);
