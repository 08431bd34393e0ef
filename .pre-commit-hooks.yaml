- id: zrpsym-audit
  name: zrpsym audit
  description: Judge the formulas of a LaTeX manuscript. Name its main file in `args`.
  entry: zrpsym audit
  language: python
  files: \.(tex|sty|toml)$
  args: [main.tex]
  pass_filenames: false

- id: zrpsym-verify
  name: zrpsym verify
  description: Judge derivation files. Name their folder in `args`.
  entry: zrpsym verify
  language: python
  types: [python]
  args: [derivations]
  pass_filenames: false
