# The site's title and sidebar, read by docs/build.py. A notebook that is not listed joins the section of its folder.
project:
  type: website
  output-dir: _site
  render:
    - nbs/index.ipynb
    - nbs/**/*.ipynb

execute:
  enabled: true

website:
  title: lfanb
  sidebar:
    contents:
      - nbs/index.ipynb
      - section: Tutorials
        contents:
          - nbs/tutorials/first_analysis.ipynb
          - nbs/tutorials/elefan_uncertainty.ipynb
          - nbs/tutorials/cohort_model.ipynb
          - nbs/tutorials/sexes.ipynb
          - nbs/tutorials/bayesian_growth.ipynb
          - nbs/tutorials/overfished.ipynb
          - nbs/tutorials/yearly_surveys.ipynb
          - nbs/tutorials/sampling_programme.ipynb
      - section: Guide
        contents:
          - nbs/guide/choosing.ipynb
          - nbs/guide/files.ipynb
          - nbs/guide/workbench.ipynb
          - nbs/guide/command_line.ipynb
          - nbs/guide/many_stocks.ipynb
          - nbs/guide/cohorts.ipynb
          - nbs/guide/elefan.ipynb
          - nbs/guide/modes.ipynb
          - nbs/guide/lfem.ipynb
          - nbs/guide/stock.ipynb
          - nbs/guide/tropfishr.ipynb
          - nbs/guide/citing.ipynb
          - nbs/guide/figures.ipynb
          - nbs/guide/contributing.ipynb
      - section: Reference
        contents:
          - nbs/guide/api.ipynb
          - section: Data
            contents:
              - nbs/reading/reading.ipynb
              - nbs/data/frequencies.ipynb
              - auto: nbs/data/*
              - auto: nbs/reading/*
          - section: The whole analysis
            contents:
              - nbs/analysis/pipeline.ipynb
              - auto: nbs/analysis/*
          - section: Growth
            contents:
              - nbs/growth/curve.ipynb
              - nbs/growth/result.ipynb
              - auto: nbs/growth/*
          - section: ELEFAN
            contents:
              - nbs/elefan/fit.ipynb
              - nbs/elefan/restructuring.ipynb
              - nbs/elefan/scoring.ipynb
              - nbs/elefan/search.ipynb
              - auto: nbs/elefan/*
          - section: Modes
            contents:
              - nbs/modes/progression.ipynb
              - nbs/modes/clm.ipynb
              - nbs/modes/bayes.ipynb
              - auto: nbs/modes/*
          - section: The cohort model
            contents: nbs/cohorts/*
          - section: Yearly surveys (LFEM)
            contents: nbs/lfem/*
          - section: Stock assessment
            contents:
              - nbs/stock/assessment.ipynb
              - nbs/stock/catch_curve.ipynb
              - auto: nbs/stock/*
          - section: Charts and reports
            contents:
              - nbs/views/plotting.ipynb
              - nbs/views/reporting.ipynb
              - auto: nbs/views/**
          - section: Many stocks
            contents: nbs/many/*
          - section: Workbench and command line
            contents: nbs/app/**
          - section: Foundations
            contents: nbs/core/*
