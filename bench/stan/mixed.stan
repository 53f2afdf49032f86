// The linear mixed model of fit_mixed(), with LKJ(1) and half-t standard deviations. The effects are
// centred if `centred` is 1, which suits many rows a unit, and otherwise standardised.
data {
  int n;
  int k;
  int q;
  int units;
  vector[n] y;
  matrix[n, k] x;
  matrix[n, q] z;
  array[n] int unit;
  vector[q + 1] scales;
  vector[k] coef_sd;
  int centred;
}
parameters {
  vector[k] coef;
  vector<lower=0>[q] sd_effect;
  real<lower=0> sigma;
  cholesky_factor_corr[q] root;
  matrix[q, units] raw;
}
model {
  matrix[q, q] factor = diag_pre_multiply(sd_effect, root);
  matrix[units, q] effects = centred ? raw' : (factor * raw)';
  coef ~ normal(0, coef_sd);
  append_row(sd_effect, sigma) ~ student_t(3, 0, scales);
  root ~ lkj_corr_cholesky(1);
  if (centred) {
    to_vector(mdivide_left_tri_low(factor, raw)) ~ std_normal();
    target += -units * sum(log(diagonal(factor)));
  } else {
    to_vector(raw) ~ std_normal();
  }
  y ~ normal_id_glm(x, rows_dot_product(z, effects[unit]), coef, sigma);
}
generated quantities {
  matrix[q, q] cor = multiply_lower_tri_self_transpose(root);
}
