// Restores what macros_off.hpp set aside.
#pragma pop_macro("max")
#pragma pop_macro("min")
