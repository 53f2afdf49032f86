#include "priors/derived_matrices.h"

#include <stdexcept>

namespace corbayes {

Matrix derive(const std::string& family, MatrixReader& reader, ConstVectorRef sd) {
  if (family == "pac") return reader.pac();
  if (family == "edge") {
    Matrix result = Matrix::Zero(sd.size(), sd.size());
    reader.for_each_stored([&](Index i, Index j, double value) {
      result(i, j) = result(j, i) = edge_indicator(value);
    });
    return result;
  }
  if (family == "cor") return to_correlation(reader.covariance());
  if (family == "cov") return sd.asDiagonal() * reader.covariance() * sd.asDiagonal();
  if (family == "pcor") {
    Matrix result = -to_correlation(reader.precision());
    result.diagonal().setOnes();
    return result;
  }
  Vector factors;
  if (family == "inverse_cor") {
    factors = reader.covariance().diagonal().cwiseSqrt();
  } else if (family == "inverse_cov") {
    factors = sd.cwiseInverse();
  } else {
    throw std::invalid_argument("unknown matrix family '" + family + "'");
  }
  return factors.asDiagonal() * reader.precision() * factors.asDiagonal();
}

void add_to_summaries(const Trace& draw, Index order, Encoding encoding, Trace& trace) {
  for (const auto& [family, values] : draw.sums) trace.add_to_sum(family, values);
  const auto read = [&](const PackedMatrices& packed) {
    MatrixReader reader(
        {packed.size.data(), packed.index.data(), packed.value.data(), 1, order, encoding});
    reader.next();
    return reader;
  };
  const auto named_graph = draw.named.find(kGraphMatrix);
  MatrixReader matrix = read(draw.matrices);
  MatrixReader graph =
      read(named_graph == draw.named.end() ? draw.matrices : named_graph->second.packed);
  Vector sd = Vector::Ones(order);
  if (draw.families.count("sd") > 0)
    sd = Eigen::Map<const Vector>(draw.families.at("sd").data(), order);
  const auto add = [&](const char* family, MatrixReader& reader) {
    if (draw.sums.count(family) == 0) trace.add_to_sum(family, derive(family, reader, sd));
  };
  for (const char* family : {"cor", "cov", "pac", "inverse_cor", "inverse_cov"})
    add(family, matrix);
  for (const char* family : {"pcor", "edge"}) add(family, graph);
}

}  // namespace corbayes
