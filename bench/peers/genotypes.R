# Writes the mice of the package BGLR into a folder, by column, and prints their number.
if (!nzchar(system.file(package = "BGLR"))) quit()
cat("ready\n")
data(mice, package = "BGLR")
folder <- commandArgs(trailingOnly = TRUE)[1]
lipids <- mice.pheno[paste0("Biochem.", c("HDL", "LDL", "Tot.Cholesterol", "Triglycerides"))]
lipids[is.na(lipids)] <- NaN  # NA is a signalling NaN, of which NumPy warns.
writeBin(as.integer(mice.X), file.path(folder, "markers"), size = 1)
writeBin(c(as.integer(factor(mice.pheno$GENDER)), unlist(lipids, use.names = FALSE)), file.path(folder, "traits"))
cat(nrow(mice.X), "\n")
