# What a fit says of the days that add_days() gave it.

most_added_share <- 0.2
most_added_days <- 250
most_sd_growth <- 1.25

# A sentence that says why a refit is due, or NULL.
refit_reason <- function(fit) {
  fitted <- fit[["full_fit"]]$days
  if (is.null(fitted)) {
    return(NULL)
  }
  added <- fit$n - fitted
  returns <- daily_returns(fit$data)
  spread_of <- function(days) apply(returns[days, , drop = FALSE], 2, clipped_sd)
  grown <- which(spread_of(seq_len(fit$n)) > most_sd_growth * spread_of(seq_len(fitted)))
  cause <- if (added > min(most_added_days, most_added_share * fitted)) {
    paste(added, "days have been added to the", fitted, "that were fitted")
  } else if (length(grown) > 0) {
    assets <- quote_names(fit$variables$names[grown])
    paste("the new days have raised the standard deviation of", assets)
  }
  if (!is.null(cause)) paste0("A refit is due, as ", cause, ". Call `update()` on the fit.")
}

format_added_days <- function(fit) {
  fitted <- fit[["full_fit"]]$days
  if (!is.null(fitted)) {
    c(
      format_note(
        "Carried forward over ", fit$n - fitted, ngettext(fit$n - fitted, " day", " days"),
        ". The checks are those of the fit to the first ", fitted, "."
      ),
      unlist(lapply(refit_reason(fit), format_note))
    )
  }
}
