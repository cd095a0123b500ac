// All that the engines read, and never change.
#pragma once

#include "multisel/subset/detail/policy/plan.hpp"
#include "multisel/subset/detail/problem/least_eigenvalue.hpp"
#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

struct SearchData {
    Instance instance;
    Plan plan;
    Measured measured;
    Residualized root;  ///< The cross-products of the whole task, if the plan forms them.
    Matrix products;    ///< X'X itself, if it was formed for its least eigenvalue.

    /// Forms the matrices that the plan asks for, unless the deadline comes first, and measures what they show.
    void form_products(double deadline, Runtime& run) {
        if (plan.gram) {
            run.until(deadline, [&] {
                root = residualize_root(instance, run, plan.target_products);
                measured.gram = true;
            });
        }
        if (plan.bounds) measured.largest_correlation = largest_correlation(root.g);
        if (measured.gram && plan.least_eigenvalue) {
            run.until(deadline, [&] {
                products = all_products(instance, root, run);
                instance.least_eigenvalue = proven_least_eigenvalue(products, instance.x.rows(), run);
            });
        }
        measured.least_eigenvalue = instance.least_eigenvalue;
    }
};

}  // namespace multisel::detail
