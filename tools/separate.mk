# Read before src/Makevars in development builds, which compile each file alone so that a change
# rebuilds little.
override OBJECTS := $(patsubst ./%.cpp,%.o,$(sort $(shell find . -name '*.cpp' ! -path './units/*')))
