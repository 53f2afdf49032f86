// Geweke's (2004) successive-conditional simulator. Drawing data given the parameters, and then
// updating the parameters given the data, leaves their joint law invariant only if the update is
// right. The update is that of a production chain, restored from its saved state at every step.
#ifndef CORBAYES_GEWEKE_JOINT_CHAIN_H_
#define CORBAYES_GEWEKE_JOINT_CHAIN_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "chain/chain.h"
#include "geweke/data_law.h"

namespace corbayes::geweke {

struct JointCase {
  std::vector<std::unique_ptr<DataLaw>> laws;                     // One for each table.
  std::function<ModelFactory(const std::vector<Matrix>&)> model;  // Of those tables.
  // The parameters of the first tables, with a part for each matrix, and any fields that the chain
  // starts with.
  JointDraw first;
  std::vector<Encoding> encodings;  // Of each matrix.
};

// Each field has the values of one step after another's.
struct JointRecord {
  std::vector<Trace> statistics;  // Of each table.
  // Of each part: its families, and of its matrix the `variance`s, the `inverse_diagonal`, and for
  // each pair the `cor`, the `edge`, and the `free` parameter, which is the correlation or the PAC.
  std::vector<Trace> parts;
  Fields last_state;
};

// The samplers tune themselves once, on the first tables, and are then left as they are.
JointRecord run_joint_chain(const JointCase& joint_case, long steps, std::uint32_t seed);

}  // namespace corbayes::geweke

#endif  // CORBAYES_GEWEKE_JOINT_CHAIN_H_
