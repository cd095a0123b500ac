// The version of the library. The build and the Python package read it from here.
#pragma once

#define MULTISEL_VERSION "0.1.0"
