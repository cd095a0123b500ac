// Runs the test that is named on the command line.
#include <iostream>

#include "check.hpp"

int main(int count, char** arguments) {
    try {
        test::check(count == 2, "name one test", __FILE__, __LINE__);
        test::registry().at(arguments[1])();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
