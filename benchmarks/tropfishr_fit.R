# One genetic fit by TropFishR. Prints CPU seconds, Rn, Linf, K and the anchor.
# Arguments: a wide CSV file, a seed, the window, the bounds of Linf, and those of K.
arguments <- commandArgs(trailingOnly = TRUE)
numbers <- as.numeric(arguments[-1])
table <- read.csv(arguments[1], check.names = FALSE)
lfq <- structure(
  list(midLengths = table[[1]], dates = as.Date(names(table)[-1]), catch = as.matrix(table[-1])),
  class = "lfq"
)
pdf(NULL)
invisible(loadNamespace("TropFishR"))
took <- system.time(capture.output(fit <- TropFishR::ELEFAN_GA(
  lfq, MA = numbers[2], low_par = list(Linf = numbers[3], K = numbers[5], t_anchor = 0),
  up_par = list(Linf = numbers[4], K = numbers[6], t_anchor = 1),
  popSize = 60, maxiter = 50, run = 10, pmutation = 0.2, seed = numbers[1],
  monitor = FALSE, plot = FALSE, plot.score = FALSE
)))
found <- c(took[["user.self"]] + took[["sys.self"]], fit$Rn_max, fit$par$Linf, fit$par$K, fit$par$t_anchor)
cat("\n", sprintf("%.15g", found), "\n")
