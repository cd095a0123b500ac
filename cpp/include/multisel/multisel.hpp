// multisel: which few inputs explain all of these outputs?
#pragma once

#include "multisel/core/moments.hpp"
#include "multisel/inference/association.hpp"
#include "multisel/inference/least_squares.hpp"
#include "multisel/mdl/mic.hpp"
#include "multisel/mdl/mic_test.hpp"
#include "multisel/paths/group_lasso.hpp"
#include "multisel/paths/lars.hpp"
#include "multisel/paths/mrsr.hpp"
#include "multisel/paths/ridge.hpp"
#include "multisel/paths/stagewise.hpp"
#include "multisel/paths/stepwise.hpp"
#include "multisel/subset/best_subset.hpp"
#include "multisel/subset/uncorrelation.hpp"
#include "multisel/svs/svs.hpp"
#include "multisel/svs/svs_path.hpp"
#include "multisel/version.hpp"
