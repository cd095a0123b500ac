# Times one exact search in R. Arguments: the file of [y X] by columns, n, the function, the sizes from and to.
# Prints "ready" before the search, then the median seconds and the answer.
args <- commandArgs(trailingOnly = TRUE)
data <- matrix(readBin(args[1], "double", file.size(args[1]) / 8), as.integer(args[2]))
y <- data[, 1]
X <- data[, -1]
colnames(X) <- paste0("x", seq_len(ncol(X)))
sizes <- as.integer(args[4]):as.integer(args[5])
package <- if (args[3] == "leaps") "leaps" else "lmSubsets"
if (!requireNamespace(package, quietly = TRUE)) quit(status = 3)

# lmSubsets is called below its formula interface, which is slower. It counts the intercept in a size.
search <- switch(args[3],
  leaps = function() leaps::regsubsets(X, y, nvmax = max(sizes), really.big = TRUE)$ress[sizes + 1, 1],
  lmSubsets = function() {
    found <- lmSubsets::lmSubsets_fit(cbind(one = 1, X), y, include = 1, nmin = min(sizes) + 1, nmax = max(sizes) + 1)$submodel
    found$RSS[match(sizes + 1, found$SIZE)]
  },
  lmSelect = function() {
    best <- lmSubsets::lmSelect_fit(cbind(one = 1, X), y, include = 1, penalty = "BIC")$submodel
    n <- length(y)
    n / (2 * pi) * exp((best$IC[1] - log(n) * (best$SIZE[1] + 1)) / n - 1)
  }
)
cat("ready\n")
flush(stdout())
times <- c()
while (sum(times) < 0.3 && length(times) < 9) {
  start <- Sys.time()
  answer <- search()
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
cat(format(c(median(times), answer), digits = 17), "\n")
