# Compiler settings for development builds, used through R_MAKEVARS_USER: ccache where it is
# installed, and objects that are rebuilt when a header they include changes. The warning that is
# left out comes from Eigen's headers; `make lint` has the package's own.
CXX17 := $(shell command -v ccache) $(CXX17)
CXX17FLAGS += -MMD -MP -g1 -Wno-ignored-attributes
-include $(wildcard $(OBJECTS:.o=.d))
