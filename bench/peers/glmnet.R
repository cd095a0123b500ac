# glmnet.R FOLDER TRAINING TEST fits cv.glmnet, multinomial and grouped, to the rows in the folder. It writes the
# seconds, the number of features at lambda.min, and the test rows' probabilities by column.
if (!nzchar(system.file(package = "glmnet"))) quit()
suppressMessages(library(glmnet))
cat("ready\n")
arguments <- commandArgs(trailingOnly = TRUE)
table <- function(name, rows) {
  path <- file.path(arguments[1], name)
  matrix(readBin(path, "double", file.size(path) / 8), as.integer(rows))
}
training <- table("training", arguments[2])
set.seed(0)
seconds <- system.time(fit <- suppressWarnings(
  cv.glmnet(training[, -1], factor(training[, 1]), family = "multinomial", type.multinomial = "grouped")
))[["elapsed"]]
features <- sum(coef(fit, s = "lambda.min")[[1]][-1] != 0)
probabilities <- predict(fit, table("test", arguments[3]), s = "lambda.min", type = "response")
writeBin(c(seconds, features, probabilities), file.path(arguments[1], "answer"))
cat(seconds, "\n")
