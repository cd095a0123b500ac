# susie_rss.R FOLDER MARKERS COUNT N fits each of the z-scores in the folder with its own correlations. It writes the
# answers as susie.R does.
if (!nzchar(system.file(package = "susieR"))) quit()
suppressMessages(library(susieR))
cat("ready\n")
arguments <- commandArgs(trailingOnly = TRUE)
sizes <- as.integer(arguments[2:4])
given <- file(file.path(arguments[1], "studies"), "rb")
out <- file(file.path(arguments[1], "answers"), "w")
for (k in seq_len(sizes[2])) {
  study <- matrix(readBin(given, "double", sizes[1] * (sizes[1] + 1)), sizes[1])
  fit <- function() suppressWarnings(suppressMessages(susie_rss(study[, 1], study[, -1], n = sizes[3])))$sets$cs
  seconds <- system.time(sets <- tryCatch(fit(), error = function(error) list()))[["elapsed"]]
  cat(seconds, length(sets), unlist(lapply(sets, function(set) c(length(set), set - 1))), "\n", file = out)
}
close(out)
close(given)
cat(sizes[2], "\n")
