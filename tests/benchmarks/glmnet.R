# Runs glmnet on the arrays that run.py left in a folder, as peers.py does:  glmnet.R FOLDER FAMILY
suppressMessages({library(glmnet); library(Matrix); library(parallel)})
arguments <- commandArgs(TRUE)
folder <- arguments[1]
family <- c(linear = "gaussian", logit = "binomial", poisson = "poisson", cox = "cox",
            panel = "gaussian")[[arguments[2]]]
read <- function(name) {
  path <- file.path(folder, paste0(name, ".bin"))
  readBin(path, "double", file.size(path) / 8)
}
folds <- read("folds"); y <- read("y"); lambdas <- read("lambdas"); n <- length(folds)
codes <- matrix(read("codes"), n)
x <- if (length(codes)) {
  do.call(cbind, lapply(seq_len(ncol(codes)), function(j) sparseMatrix(1:n, codes[, j] + 1, x = 1)))
} else matrix(read("x"), n)
if (family == "cox") y <- cbind(time = read("time"), status = y)
rows_of <- function(values, rows) if (is.null(dim(values))) values[rows] else values[rows, ]

held_out_loss <- function(fit, rows) {
  if (family == "cox") {
    return(coxnet.deviance(x = x, y = y, beta = fit$beta) -
             coxnet.deviance(x = x[!rows, ], y = y[!rows, ], beta = fit$beta))
  }
  eta <- predict(fit, x[rows, ])
  cumulant <- switch(family, gaussian = eta^2 / 2, binomial = log1p(exp(eta)), poisson = exp(eta))
  colSums(cumulant - y[rows] * eta)
}

# The folds are forked over the cores by hand, since cv.glmnet needs another package for that.
cross_validated <- function() {
  fits <- mclapply(c(-1, unique(folds)), function(k) {
    fit <- glmnet(x[folds != k, ], rows_of(y, folds != k), family, lambda = lambdas)
    if (k < 0) fit else held_out_loss(fit, folds == k)
  }, mc.cores = detectCores())
  shortest <- min(lengths(fits[-1]))
  best <- which.min(Reduce(`+`, lapply(fits[-1], head, shortest)))
  c(lambdas[best], if (family == "cox") 0 else fits[[1]]$a0[best], fits[[1]]$beta[, best])
}

# Only the paths: the choice by BIC, the refits and the final estimate are left out.
paths <- function() {
  outcomes <- matrix(y, n); grids <- matrix(lambdas, ncol = ncol(outcomes)); w <- read("weights")
  mclapply(seq_len(ncol(outcomes)), function(j) {
    glmnet(x, outcomes[, j], weights = w, lambda = grids[grids[, j] > 0, j])$df
  }, mc.cores = detectCores())
  c(NaN, 0)
}

task <- if (arguments[2] == "panel") paths else cross_validated
seconds <- replicate(3, system.time(result <<- task())[["elapsed"]])
write(c(median(seconds), NaN, result), file.path(folder, "result.txt"), ncolumns = 1)
cat(if (length(codes)) "sparse" else "dense", "\n")
