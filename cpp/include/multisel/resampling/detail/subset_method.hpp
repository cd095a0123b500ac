// The subset search, as resampling runs it.
#pragma once

#include <utility>

#include "multisel/resampling/detail/method.hpp"
#include "multisel/subset/best_subset.hpp"

namespace multisel::detail {

/// A method of the kind `sizes`, set to search with these options.
inline Method with_options(Method method, SubsetOptions options) {
    method.exhaustive = allowed_work(options).seeks_proof();
    method.subset_options = options;
    method.fit = [options = std::move(options)](const Data& data, const Request& request) {
        SubsetOptions own = request.applied(options);
        if (data.rows != nullptr) own.warn = nullptr;
        if (data.rows != nullptr) own.top = 1;
        Indices list;
        for (Index k = 0; request.grid != nullptr && k < request.grid->size(); ++k)
            list.push_back(static_cast<Index>((*request.grid)[k]));
        Subsets out = best_subset(data, request.grid != nullptr ? Sizes(list) : Sizes(), own);
        if (out.status == "cancelled") throw Cancelled();
        return out;
    };
    return method;
}

}  // namespace multisel::detail
