destination: build/site

template:
  bootstrap: 5

reference:
  - title: Models
    contents:
      - starts_with("fit_")
      - margin_prior
      - volatility_prior
      - chain_settings
      - scatter_stats
      - corbayes_inputs
      - corbayes_groups
  - title: Priors
    contents: [starts_with("prior_"), graph_priors, graph_blocks, sample_prior]
  - title: Results
    contents:
      - corbayes_fit
      - summary.corbayes_fit
      - convergence
      - cor_matrix
      - coef.corbayes_fit
      - fitted.corbayes_fit
      - factor_loadings
      - coclustering
      - as.igraph.corbayes_fit
      - edge_count_posterior
      - plot.corbayes_fit
      - corbayes_draws
      - corbayes_methods
      - update.corbayes_fit
  - title: Networks
    contents: [fit_network, fit_temporal, edge_table, node_table, edge_differences, prior_sensitivity,
      plan_network]
  - title: Trials
    contents: [treatment_effect, arm_means, tipping_point, success_probability, corbayes_events,
      imputations, as_mids, corbayes_emmeans]
  - title: Risk
    contents:
      - as_returns
      - fit_risk
      - add_days
      - volatilities
      - correlation_path
      - forecast_cov
      - portfolio_weights
      - portfolio_risk
      - risk_contributions
      - rolling_forecast
      - backtest
  - title: Mixed models
    contents: [fit_mixed, corbayes_effects]
  - title: Prediction and comparison
    contents:
      - posterior_predict.corbayes_fit
      - pp_check
      - starts_with("predict")
      - simulate.corbayes_fit
      - compare_fits
      - dic
      - log_score
      - kfold.corbayes_fit
      - log_lik.corbayes_fit
  - title: Long runs and embedding
    contents: [resume, run_replicates, new_sampler]
  - title: Building blocks
    contents: [cor_to_pac, complete_cor, dciw, rgwishart, stein_loss]
  - title: Data
    contents: [read_french, industries, stocks, antidepressant, toenail, cattle, skulls, enron]

articles:
  - title: Using the package
    navbar: ~
    contents: [corbayes, networks, temporal, trials, risk, choosing, embedding, methods]
  - title: The papers' analyses
    navbar: Papers
    contents: [hyper-markov, pac-priors, volatility, covariance-selection, grouped-priors]
