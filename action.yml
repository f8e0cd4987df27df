# docs/how-to/ci.md describes this action. All that it decides is in `provbench ci`.
name: provbench
description: Checks an RDF store's answers, and fails if it is slower than at the base commit.
branding:
  icon: check-circle
  color: green

inputs:
  store:
    description: The store's spec. In it, {checkout} stands for the folder of each build. Without a spec, the project's pytest configuration names the stores.
  build:
    description: The commands that build the store. Bash runs them in the folder of each commit, with the plugin's environment first on the path, so `pip install .` and `provbench install` work.
  suite:
    description: The suites, one on each line. The default is quick. The project's own tests are left out.
  base:
    description: The commit to compare with, if not the pull request's base or the commit before the push. It is fetched from origin if need be. With none, only answers are checked.
  meter:
    description: What is compared, time or instructions. To count instructions, install Valgrind in an earlier step.
  threshold:
    description: The slowdowns that count, one on each line, such as `10%` or `*-cold]=off`.
  memory-threshold:
    description: The growth of peak memory that counts, one threshold on each line.
  pytest-args:
    description: Further arguments for pytest, quoted as in a shell.
  records-branch:
    description: A branch of origin for the default branch's records, which are then searched for slow drift. The job needs permission to push. Until there are six records, the step only warns.
  history-since:
    description: The commit from which slow drift counts.
  history-threshold:
    description: The slow drift that counts, one threshold on each line.
  extras:
    description: The extras of pytest-provbench to install, with commas between them.
  python-version:
    description: The Python that runs the plugin.
    default: "3.13"
  working-directory:
    description: The folder of the checkout in which to build and run.
    default: .
  artifact:
    description: The name of the artifact with the results. If it is empty, nothing is uploaded.
    default: provbench

outputs:
  results:
    description: The folder with the run's record (`run.json`), the base's if it had a run of its own (`base.json`), the reports (`report.html`, `summary.md` and `junit.xml`), and the figures for trackers (`bencher.json` and `action-benchmark.json`).
    value: ${{ steps.install.outputs.results }}

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v6
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    # Inputs reach a script through the environment alone, so that they stay text.
    - id: install
      name: Install pytest-provbench
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        EXTRAS: ${{ inputs.extras }}
      run: |
        folder=$(mktemp -d "$RUNNER_TEMP/provbench.XXXXXX")
        echo "results=$folder/results" >> "$GITHUB_OUTPUT"
        echo "bin=$folder/venv/bin" >> "$GITHUB_OUTPUT"
        "$PYTHON" -m venv "$folder/venv"
        "$folder/venv/bin/pip" install --quiet "$GITHUB_ACTION_PATH${EXTRAS:+[$EXTRAS]}"

    - id: gate
      name: Check the answers, and compare with the base
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        STEP_BIN: ${{ steps.install.outputs.bin }}
        STEP_OUT: ${{ steps.install.outputs.results }}
        STEP_STORE: ${{ inputs.store }}
        STEP_BUILD: ${{ inputs.build }}
        STEP_SUITE: ${{ inputs.suite }}
        STEP_BASE: ${{ inputs.base }}
        STEP_METER: ${{ inputs.meter }}
        STEP_THRESHOLD: ${{ inputs.threshold }}
        STEP_MEMORY_THRESHOLD: ${{ inputs.memory-threshold }}
        STEP_PYTEST_ARGS: ${{ inputs.pytest-args }}
        STEP_RECORDS_BRANCH: ${{ inputs.records-branch }}
        STEP_HISTORY_SINCE: ${{ inputs.history-since }}
        STEP_HISTORY_THRESHOLD: ${{ inputs.history-threshold }}
      run: |
        "$STEP_BIN/provbench" ci --out="$STEP_OUT" --store="$STEP_STORE" --build="$STEP_BUILD" \
          --suite="$STEP_SUITE" --base="$STEP_BASE" --meter="$STEP_METER" \
          --threshold="$STEP_THRESHOLD" --memory-threshold="$STEP_MEMORY_THRESHOLD" \
          --records-branch="$STEP_RECORDS_BRANCH" --history-since="$STEP_HISTORY_SINCE" \
          --history-threshold="$STEP_HISTORY_THRESHOLD" --pytest-args="$STEP_PYTEST_ARGS"

    - if: ${{ !cancelled() && inputs.artifact != '' && steps.install.outcome == 'success' }}
      uses: actions/upload-artifact@v7
      with:
        name: ${{ inputs.artifact }}
        path: ${{ steps.install.outputs.results }}
