// Includes every header a second time, so that a definition which is not inline fails to link; and after <windows.h>.
#include "windows_macros.hpp"
// The macros must come first.
#include <multisel/multisel.hpp>

#if !defined(min) || !defined(max)
#error "the headers must leave the program's macros as they found them"
#endif
