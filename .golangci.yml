version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, funlen, gocognit, misspell, nilerr, revive, unconvert, unparam]
  settings:
    depguard: # imports run one way; each rule covers a folder and all beneath it
      rules:
        ast:
          files: ["${base-path}/ast/**", "!$test"]
          deny:
            - {pkg: gdpl/, desc: the syntax tree depends on nothing}
        lang:
          files: ["${base-path}/lang/**", "!$test"]
          deny:
            - {pkg: gdpl/stdlib, desc: &lang parsing knows text and trees alone}
            - {pkg: gdpl/compile, desc: *lang}
            - {pkg: gdpl/runtime, desc: *lang}
            - {pkg: gdpl/internal/ir, desc: *lang}
            - {pkg: gdpl/internal/value, desc: *lang}
            - {pkg: gdpl/internal/resolve, desc: *lang}
        shared:
          files: ["${base-path}/internal/**", "${base-path}/stdlib/**", "!$test"]
          deny:
            - {pkg: gdpl/compile, desc: &shared what the stages share imports none that come after parsing}
            - {pkg: gdpl/runtime, desc: *shared}
            - {pkg: gdpl/cmd, desc: *shared}
        compile:
          files: ["${base-path}/compile/**", "!$test"]
          deny:
            - {pkg: gdpl/runtime, desc: &compile the compiler needs no solver and no front end}
            - {pkg: gdpl/internal/frontend, desc: *compile}
        algebra:
          files: ["${base-path}/compile/internal/lower/{symbolic,concrete,symbols,fill,budget,fail,schema,syntax}/**", "!$test"]
          deny:
            - {pkg: gdpl/compile/internal/lower/emit, desc: &algebra values and names add nothing to the model}
            - {pkg: gdpl/compile/internal/lower/eval, desc: *algebra}
        emit:
          files: ["${base-path}/compile/internal/lower/emit/**", "!$test"]
          deny:
            - {pkg: gdpl/compile/internal/lower/symbols, desc: the IR builder knows no declarations}
        files:
          files: ["${base-path}/runtime/internal/files/**", "!$test"]
          deny:
            - {pkg: gdpl/compile, desc: &files readers and writers neither compile nor solve}
            - {pkg: gdpl/internal/frontend, desc: *files}
            - {pkg: gdpl/runtime/internal/solving, desc: *files}
            - {pkg: gdpl/runtime/internal/interpreting, desc: *files}
        solving:
          files: ["${base-path}/runtime/internal/solving/**", "!$test"]
          deny:
            - {pkg: gdpl/internal/frontend, desc: &solving solving takes the IR and gives an outcome}
            - {pkg: gdpl/runtime/internal/files, desc: *solving}
            - {pkg: gdpl/runtime/internal/interpreting, desc: *solving}
        interpreting:
          files: ["${base-path}/runtime/internal/interpreting/**", "!$test"]
          deny:
            - {pkg: gdpl/runtime/internal/solving/search, desc: &interpreting the interpreter reaches the search through package solve}
            - {pkg: gdpl/runtime/internal/solving/shape, desc: *interpreting}
            - {pkg: gdpl/runtime/internal/solving/grid, desc: *interpreting}
            - {pkg: gdpl/runtime/internal/solving/race, desc: *interpreting}
        beneath:
          files: ["${base-path}/runtime/internal/interpreting/walk/**", "${base-path}/runtime/internal/interpreting/load/**", "${base-path}/runtime/internal/interpreting/results/**", "${base-path}/runtime/internal/interpreting/formulation/**", "${base-path}/runtime/internal/interpreting/output/**", "!$test"]
          deny:
            - {pkg: gdpl/runtime/internal/interpreting/interp, desc: &beneath these serve a session and know of none}
            - {pkg: gdpl/runtime/internal/interpreting/job, desc: *beneath}
            - {pkg: gdpl/runtime/internal/interpreting/workspace, desc: *beneath}
        front:
          files: ["${base-path}/cmd/gdpl/internal/**", "!$test"]
          deny:
            - {pkg: gdpl/compile, desc: &front a front end is handed a frontend.Runtime}
            - {pkg: gdpl/runtime, desc: *front}
    funlen: {lines: 60, statements: 45}
    gocognit: {min-complexity: 25}
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        # These return their receiver, for chaining.
        - (*gdpl/internal/diag.Diagnostic).Hint
        - (*gdpl/internal/diag.Diagnostic).NoteAt
        - (*gdpl/internal/diag.Diagnostic).Suggest
        # This returns an error that it has already recorded.
        - (*gdpl/internal/resolve.resolver).errorf
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: indent-error-flow
        - name: unused-parameter
        - name: var-naming
        - name: error-return
        - name: context-as-argument
formatters:
  enable: [gofmt]
