// The model of fit_temporal() with one lag, continuous items, an intercept and LKJ(1) priors. Stan
// has no discrete parameters, so the likelihood is summed over the given patterns of edges.
data {
  int<lower=2> p;
  int<lower=1> n;
  int<lower=1> people;
  int<lower=0> missed_count;
  int<lower=1> first_count;
  int<lower=1> pattern_count;
  matrix[n, p] y;
  array[n] int person;
  array[missed_count] int missed;
  array[first_count] int first;
  array[n - first_count] int later;
  array[n - first_count] int earlier;
  array[pattern_count] matrix[p, p] pattern;
  vector[pattern_count] log_pattern_prior;
  vector[p] units;
  real coef_sd;
  vector[2] variance_prior;
  int<lower=0, upper=1> centred;
}
parameters {
  row_vector[p] coef;
  matrix[people, p] means;
  matrix[missed_count, p] unseen;
  matrix[p, p] slab;
  vector<lower=0>[2] slab_variance;
  cholesky_factor_corr[p] root;
  vector<lower=0>[p] innovation_variance;
  cholesky_factor_corr[p] between_root;
  vector<lower=0>[p] between_sd;
  cov_matrix[p] early;
}
transformed parameters {
  vector[pattern_count] log_weight = log_pattern_prior;
  real first_log_density;
  {
    matrix[n, p] errors = y;
    matrix[p, p] factor = diag_pre_multiply(sqrt(innovation_variance), root);
    matrix[p, p] whitening = inverse(factor)';
    matrix[p, p] early_root = cholesky_decompose(early);
    matrix[people, p] own = means;
    if (!centred) {
      own = rep_matrix(coef, people) + means * diag_pre_multiply(between_sd, between_root)';
    }
    errors[missed] = unseen;
    errors -= own[person];
    first_log_density = -sum(columns_dot_self(errors[first] * inverse(early_root)')) / 2
      - first_count * sum(log(diagonal(early_root)));
    for (k in 1:pattern_count) {
      log_weight[k] += -(n - first_count) * sum(log(diagonal(factor))) - sum(columns_dot_self(
        (errors[later] - errors[earlier] * (slab .* pattern[k])') * whitening)) / 2;
    }
  }
}
model {
  coef ~ normal(0, coef_sd);
  innovation_variance ~ inv_gamma(variance_prior[1], variance_prior[2]);
  root ~ lkj_corr_cholesky(1);
  between_root ~ lkj_corr_cholesky(1);
  between_sd ~ student_t(3, 0, 1);
  early ~ inv_wishart(p + 9, diag_matrix(8 * square(units)));
  slab_variance ~ inv_gamma(2, [0.18, 0.02]');
  for (k in 1:p) {
    for (j in 1:p) slab[j, k] ~ normal(0, sqrt(slab_variance[1 + (j != k)]) * units[j] / units[k]);
  }
  if (centred) {
    matrix[p, p] factor = diag_pre_multiply(between_sd, between_root);
    target += -sum(columns_dot_self((means - rep_matrix(coef, people)) * inverse(factor)')) / 2
      - people * sum(log(diagonal(factor)));
  } else {
    to_vector(means) ~ std_normal();
  }
  target += first_log_density + log_sum_exp(log_weight);
}
generated quantities {
  matrix[p, p] lag = slab .* pattern[categorical_rng(softmax(log_weight))];
  matrix[p, p] cor = multiply_lower_tri_self_transpose(root);
  vector[p] sd_innovation = sqrt(innovation_variance);
  matrix[p, p] between_cor = multiply_lower_tri_self_transpose(between_root);
}
