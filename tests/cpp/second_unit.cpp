// Includes every header a second time, so that a definition which is not inline fails to link.
#include <multisel/multisel.hpp>
