# Every target installs what it lacks. The package goes to build/library, and any CRAN builds to
# build/cran, apart from the system's own packages.
export R_LIBS := $(CURDIR)/build/library:$(CURDIR)/build/cran$(if $(R_LIBS),:$(R_LIBS))
export CCACHE_BASEDIR ?= $(CURDIR)
export CCACHE_NOHASHDIR := true

export JOBS ?= 2
# The folder of the papers' data. Without it, vignettes and benchmarks use the shipped stand-ins.
DATA ?=
export CORBAYES_DATA := $(abspath $(DATA))
# With UNITS=true the sources are compiled as users get them, which is faster from scratch.
UNITS ?=
WHOLE_BUILD = MAKEFLAGS=-j$(JOBS) R_MAKEVARS_USER=$(CURDIR)/tools/dev.mk
BUILD = $(WHOLE_BUILD) $(if $(UNITS),,MAKE='make -f $(CURDIR)/tools/separate.mk')
STEP = bash tools/step.sh

.NOTPARALLEL:
.PHONY: demo test test-long test-current built install docs format lint check sanitize mutants \
  calibration release-checks check-current clang arm windows install-test site readme replication \
  vignettes vignettes-quick bench clean

demo: built
	@echo "Fitting a CAPM to 30 industries"
	@Rscript tools/demo.R

test: built
	@$(STEP) build/setup.log "Installing what the tests need" $(MAKE) setup-test
	@CORBAYES_TESTS=short Rscript tools/test.R '$(ONLY)'

test-long: built
	@$(STEP) build/setup.log "Installing what the tests need" $(MAKE) setup-test
	@CORBAYES_TESTS=long Rscript tools/test.R '$(ONLY)'

built:
	@$(STEP) build/setup.log "Installing what the build needs" $(MAKE) setup-build
	@$(STEP) build/install.log "Compiling corbayes, which takes a few minutes the first time" $(MAKE) install

test-current: install setup-test setup-current
	R_LIBS=$(CURDIR)/build/current:$(R_LIBS) Rscript tools/test.R '$(or $(ONLY),plot|methods|term-formulas|workers|predict|replicates|trial-effects|risk)'

install: setup-build
	$(BUILD) R CMD INSTALL --library=build/library .

docs: setup-lint
	Rscript -e 'invisible(Rcpp::compileAttributes())'
	$(MAKE) install
	Rscript -e 'roxygen2::roxygenise(load_code = "installed")'
	$(MAKE) install

format: setup-lint
	bash tools/lint-cpp.sh format

lint: install setup-lint
	Rscript tools/layers.R
	Rscript tools/lint.R
	bash tools/lint-cpp.sh

check: setup-build setup-check
	$(WHOLE_BUILD) CORBAYES_ALL_WARNINGS=true bash tools/check.sh

sanitize: install setup-test
	MAKEFLAGS=-j$(JOBS) bash tools/sanitize.sh $(if $(ONLY),'$(ONLY)')

mutants: install setup-test
	$(BUILD) Rscript tools/mutants.R '$(ONLY)'

calibration: install
	Rscript tools/calibration.R '$(ONLY)'

# The checks that are too long for CI, which runs a part of each but the last.
release-checks: test-long sanitize mutants calibration

check-current:
	MAKEFLAGS=-j$(JOBS) bash tools/check-current.sh

clang: setup-build setup-test setup-clang
	MAKEFLAGS=-j$(JOBS) bash tools/clang.sh '$(ONLY)'

arm: setup-build setup-arm
	MAKEFLAGS=-j$(JOBS) bash tools/arm.sh '$(ONLY)'

windows: setup-build setup-windows
	MAKEFLAGS=-j$(JOBS) bash tools/windows.sh

install-test: install setup-install-test $(if $(filter cran,$(WITH)),setup-imports)
	MAKEFLAGS=-j$(JOBS) Rscript tools/install-test.R $(or $(WITH),system)

site: install setup-site
	Rscript -e 'options(pkgdown.internet = FALSE); pkgdown::build_site(install = FALSE, new_process = FALSE)'

readme: install
	Rscript tools/readme.R man/figures

replication: install setup-test
	mkdir -p build/replication
	cd build/replication && for script in $(or $(ONLY:=.R),$(notdir $(wildcard inst/replication/*.R))); do \
	  Rscript ../library/corbayes/replication/$$script $(if $(DATA),'--data=$(CORBAYES_DATA)') || exit; \
	done

vignettes: install setup-test setup-vignettes
	Rscript tools/precompute.R full "$(DATA)" $(ONLY)

vignettes-quick: install setup-test
	Rscript tools/precompute.R quick "$(DATA)" $(ONLY)

bench: install setup-bench
	Rscript bench/run.R "$(DATA)" $(ONLY)

clean:
	rm -rf build/library build/check build/sanitize build/mutants build/windows build/clang demo-output
	find src \( -name '*.o' -o -name '*.d' -o -name '*.so' \) -delete

setup-%:
	@mkdir -p build/library build/cran
	@Rscript tools/setup.R $*
