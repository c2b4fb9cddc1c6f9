"""One folder for each paper: its settings, plan, experiments, tables, figures and claims."""
