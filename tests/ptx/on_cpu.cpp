#include "tests/ptx/cases.hpp"

std::string llp_test::open_device() {
    return "cpu";
}

std::string llp_test::device_complaints() {
    return "";
}
