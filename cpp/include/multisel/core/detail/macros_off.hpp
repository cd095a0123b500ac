// Sets aside the macros min and max of <windows.h>, until macros_on.hpp. Every public header stands between the two.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max
