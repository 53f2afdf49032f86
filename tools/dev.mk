# Compiler settings for development builds, used through R_MAKEVARS_USER: ccache where it is
# installed, and objects that are rebuilt when a header they include changes. The warning that is
# left out comes from Eigen's headers; `make lint` has the package's own. R CMD check, which
# refuses such a flag, sees them all.
CXX17 := $(shell command -v ccache) $(CXX17)
CXX17FLAGS += -MMD -MP -g1 $(if $(CORBAYES_ALL_WARNINGS),,-Wno-ignored-attributes)
-include $(wildcard $(OBJECTS:.o=.d))
