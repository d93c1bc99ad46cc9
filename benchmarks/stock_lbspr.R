# Times the R package LBSPR on the reference compositions. Run by stock_lbspr.py.
# Arguments: a checkout of the package, and the folder of reference values.
arguments <- commandArgs(trailingOnly = TRUE)
peer <- arguments[1]
Rcpp::sourceCpp(file.path(peer, "src", "NLLgtg.cpp"))
for (file in c("defineMeths", "internals", "LBSPRsim", "LBSPRsim_", "LBSPRopt", "LBSPRfit_", "LBSPRfit", "FilterSmooth")) {
  invisible(capture.output(source(file.path(peer, "R", paste0(file, ".r")))))
}
cases <- read.csv(file.path(arguments[2], "lbspr_fit_estimates.csv"))
tables <- read.csv(file.path(arguments[2], "lbspr_fit_compositions.csv"))
for (row in split(cases, seq_len(nrow(cases)))) {
  table <- tables[tables$case == row$case, ]
  life <- new("LB_pars", verbose = FALSE)
  life@Linf <- row$linf; life@CVLinf <- row$cv_linf; life@MK <- row$mk
  life@L50 <- row$l50; life@L95 <- row$l95; life@BinWidth <- row$width
  lengths <- new("LB_lengths", verbose = FALSE)
  lengths@LMids <- table$length; lengths@LData <- matrix(table$count); lengths@Years <- 1; lengths@NYears <- 1
  fit <- LBSPRfit(life, lengths, verbose = FALSE)
  used <- system.time(for (turn in 1:3) LBSPRfit(life, lengths, verbose = FALSE))
  cat(row$case, fit@SPR, (used[["user.self"]] + used[["sys.self"]]) / 3, "\n")
}
