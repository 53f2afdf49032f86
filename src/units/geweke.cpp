// Compiled together; see Makevars.
#include "geweke/data_law.cpp"
#include "geweke/joint_chain.cpp"
#include "geweke/mixed_law.cpp"
#include "geweke/regression_laws.cpp"
#include "geweke/series_errors.cpp"
#include "geweke/volatility_law.cpp"
