# The site's settings. nbs/_quarto.yml links here, so paths are relative to nbs/.
project:
  type: website
  output-dir: _site
  resources: [vega.js, maths.ttf]

format:
  html:
    # This theme uses the reader's own fonts, and MathML needs no script: the site needs no network.
    theme: default
    html-math-method: mathml
    css: docs/site.css
    include-after-body: docs/site.html
    toc: true
    fontsize: 16px
    linkcolor: "#0067a3"
    grid: { sidebar-width: 290px, body-width: 900px, margin-width: 220px }
    # As in JupyterLab, "@" starts no citation and "--" is no dash.
    from: markdown-citations-smart-raw_tex+lists_without_preceding_blankline

website:
  title: lfanb
  favicon: docs/icon.svg
  page-navigation: true
  sidebar:
    style: docked
    search: true
    collapse-level: 2
    # A new notebook joins the section of its folder.
    contents:
      - section: Start here
        contents:
          - text: Install and first steps
            href: index.ipynb
          - auto: guide/**/!(api|figures|tropfishr|citing|contributing).ipynb
      - section: Tutorials
        contents: tutorials/*.ipynb
      - section: The methods
        contents:
          - { section: 1. Growth, contents: growth/*.ipynb }
          - { section: 2. ELEFAN, contents: elefan/*.ipynb }
          - { section: 3. Following modes, contents: modes/*.ipynb }
          - { section: 4. The cohort model, contents: cohorts/*.ipynb }
          - { section: 5. Yearly surveys, contents: lfem/*.ipynb }
          - { section: 6. Mortality and the stock, contents: stock/*.ipynb }
          - { section: 7. One answer, contents: analysis/*.ipynb }
      - section: Reference
        contents:
          - auto: guide/**/@(api|figures|tropfishr|citing|contributing).ipynb
          - { section: Data, contents: data/*.ipynb }
          - { section: Reading files, contents: reading/*.ipynb }
          - { section: Charts and reports, contents: views/**/*.ipynb }
          - { section: Many stocks, contents: many/*.ipynb }
          - { section: Workbench and command line, contents: app/**/*.ipynb }
          - { section: Foundations, contents: core/*.ipynb }
          - { section: This site, contents: docs/*.ipynb }

# The order within each section. Notebooks that are not listed follow, by name.
reading-order: >
  guide/choosing guide/accuracy guide/files guide/workbench guide/command_line guide/reports guide/many_stocks
  guide/ages guide/stock guide/cohorts guide/elefan guide/modes guide/lfem
  guide/api guide/figures guide/tropfishr guide/citing guide/contributing

  tutorials/first_analysis tutorials/when_lengths_cannot_tell tutorials/thirty_otoliths tutorials/overfished
  tutorials/gill_nets tutorials/cohort_model tutorials/elefan_uncertainty tutorials/sexes
  tutorials/bayesian_growth tutorials/yearly_surveys tutorials/sampling_programme

  growth/curve growth/length_at_age growth/other_curves growth/tags growth/life_history growth/density
  growth/comparison growth/draw_comparison growth/simulate growth/fishery growth/aged_animals
  growth/picking growth/tagged_animals growth/published

  elefan/restructuring elefan/scoring elefan/fit elefan/surface elefan/bootstrap elefan/sensitivity
  elefan/optimisers elefan/optimiser_noise elefan/search elefan/sweep elefan/zoom

  modes/mixtures modes/one_sample modes/bhattacharya modes/progression modes/screening modes/linking
  modes/central_range modes/clm modes/bayes modes/priors modes/posterior modes/sampler

  cohorts/fit cohorts/model cohorts/waves cohorts/kernels cohorts/samples cohorts/search cohorts/climb
  cohorts/estimates cohorts/checks

  lfem/fit lfem/model lfem/mixture lfem/laplace lfem/choice lfem/key lfem/simulate

  stock/catch_curve stock/regression stock/selection stock/gear stock/gillnet stock/mean_length
  stock/natural_mortality stock/biology stock/recruitment stock/cohort_analysis stock/per_recruit
  stock/growth_types stock/lbspr stock/indicators stock/assessment stock/ensemble stock/status
  stock/history stock/advice stock/comparison

  analysis/evidence analysis/combined analysis/grade analysis/joint analysis/next_steps analysis/verdict
  analysis/pipeline

  data/frequencies reading/reading views/plotting views/reporting many/stocks app/workbench app/cli
  docs/building docs/running
