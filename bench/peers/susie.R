# susie.R FOLDER writes susieR's genotypes into the folder, by column, and prints their shapes.
# susie.R FOLDER SET COUNT WIDTH FIRSTS... fits each of the targets in the folder, on all the markers or on a window of its
# own. It prints for each its seconds and its number of credible sets, and then each set's size and members.
if (!nzchar(system.file(package = "susieR"))) quit()
suppressMessages(library(susieR))
cat("ready\n")
arguments <- commandArgs(trailingOnly = TRUE)
data(N2finemapping, N3finemapping)
genotypes <- list(N2 = N2finemapping$X, N3 = N3finemapping$X)
if (length(arguments) == 1) {
  for (name in names(genotypes)) writeBin(as.vector(genotypes[[name]]), file.path(arguments[1], name))
  cat(sapply(genotypes, dim), "\n")
  quit()
}
X <- genotypes[[arguments[2]]]
count <- as.integer(arguments[3])
Y <- matrix(readBin(file.path(arguments[1], "targets"), "double", nrow(X) * count), nrow(X))
out <- file(file.path(arguments[1], "answers"), "w")
for (k in seq_len(count)) {
  own <- if (arguments[4] == "0") X else X[, as.integer(arguments[4 + k]) + seq_len(as.integer(arguments[4]))]
  seconds <- system.time(sets <- suppressMessages(susie(own, Y[, k], L = 10))$sets$cs)[["elapsed"]]
  cat(seconds, length(sets), unlist(lapply(sets, function(set) c(length(set), set - 1))), "\n", file = out)
}
close(out)
cat(count, "\n")
